#include "mqtt/formats/busbar/result_chunker.hpp"

namespace busbar::mqtt {

Json result_json(const Job& job, const Json& request_id) {
    auto json = to_json(job);
    json.add("request_id", request_id);
    return json;
}

ResultChunker::ResultChunker(Json whole, const std::string& rows_member, std::size_t part_bytes)
    : part_bytes_(part_bytes), envelope_(std::move(whole)) {
    if (rows_member.empty()) {
        envelope_.set("result", take_items(envelope_["result"]));
    } else {
        path_.push_back(rows_member);
        envelope_.set("result", Json(envelope_["result"]).set(rows_member, Json::array()));
    }
    constexpr std::size_t part_numbers_bytes = 32;
    envelope_bytes_ = envelope_.dump().size() + part_numbers_bytes;
    for (const auto& item : own_items_) {
        measure(item);
    }
}

/// Descends while one member makes up most of the value, and takes the items of what it reaches.
/// Returns the value without those items.
Json ResultChunker::take_items(const Json& value) {
    if (value.is_array()) {
        for (const auto& item : value.items()) {
            own_items_.push_back(item.dump());
        }
        return Json::array();
    }
    const auto size = value.dump().size();
    for (const auto& [key, member] : value.members()) {
        if ((member.is_array() || member.is_object()) &&
            size - member.dump().size() < part_bytes_ / 4) {
            path_.push_back(key);
            return Json(value).set(key, take_items(member));
        }
    }
    for (const auto& [key, member] : value.members()) {
        own_items_.push_back(JsonWriter().member(key, member).take());
    }
    return Json::object();
}

void ResultChunker::measure(std::string_view item) {
    const auto in_last = parts_.back().count;
    const bool fits = envelope_bytes_ + last_part_bytes_ + item.size() <= part_bytes_;
    if (in_last == Job::max_rows || (in_last > 0 && !fits)) {
        parts_.push_back({.offset = measured_});
        last_part_bytes_ = 0;
    }
    ++parts_.back().count;
    ++measured_;
    last_part_bytes_ += item.size() + 1; // With its comma.
}

std::string ResultChunker::payload(std::size_t part, const std::vector<std::string>& items) const {
    JsonWriter out;
    write_members(out.begin_object(), envelope_, 0, items);
    return out.member("part", part + 1).member("parts", count()).end_object().take();
}

std::string ResultChunker::whole(const std::vector<std::string>& items) const {
    JsonWriter out;
    write_members(out.begin_object(), envelope_, 0, items);
    return out.end_object().take();
}

void ResultChunker::write_members(JsonWriter& out, const Json& object, std::size_t depth,
                                  const std::vector<std::string>& items) const {
    if (depth == path_.size()) {
        for (const auto& item : items) {
            out.raw(item);
        }
        return;
    }
    for (const auto& [key, value] : object.members()) {
        if (key != path_[depth]) {
            out.member(key, value);
        } else if (value.is_array()) {
            write_members(out.key(key).begin_array(), value, depth + 1, items);
            out.end_array();
        } else {
            write_members(out.key(key).begin_object(), value, depth + 1, items);
            out.end_object();
        }
    }
}

} // namespace busbar::mqtt
