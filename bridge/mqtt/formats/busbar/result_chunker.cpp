#include "mqtt/formats/busbar/result_chunker.hpp"

#include <fmt/core.h>

#include "mqtt/formats/busbar/reply_queue.hpp"
#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

/// Stands where the items go. No text from a device or a user's `id` looks like it.
const std::string gap(256, '\x01');

} // namespace

Json result_json(const Job& job, const Json& request_id) {
    auto json = to_json(job);
    json.add("request_id", request_id);
    return json;
}

ResultChunker::ResultChunker(const Job& job, const Json& request_id) {
    auto json = result_json(job, request_id);
    if (job.rows > 0) {
        json.set("result", Json(job.result).set(job.rows_member, gap));
    } else {
        json.set("result", with_gap(job.result));
    }
    const auto whole = json.dump();
    const auto marker = Json(gap).dump();
    const auto at = whole.find(marker);
    before_ = whole.substr(0, at) + brackets_.front();
    after_ = brackets_.back() + whole.substr(at + marker.size());
    after_.pop_back(); // The job's closing brace, which comes after `part` and `parts`.
    for (const auto& item : own_items_) {
        measure(item);
    }
}

/// Descends while one member is most of the whole, and takes the items of what it reaches.
Json ResultChunker::with_gap(const Json& bulk) {
    if (bulk.is_array()) {
        for (const auto& item : bulk.items()) {
            own_items_.push_back(item.dump());
        }
        return gap;
    }
    const auto size = bulk.dump().size();
    for (const auto& [key, value] : bulk.members()) {
        if ((value.is_array() || value.is_object()) &&
            size - value.dump().size() < largest_answer / 4) {
            return Json(bulk).set(key, with_gap(value));
        }
    }
    brackets_ = "{}";
    for (const auto& [key, value] : bulk.members()) {
        own_items_.push_back(Json(key).dump() + ':' + value.dump());
    }
    return gap;
}

void ResultChunker::measure(std::string_view item) {
    const auto bytes = item.size() + 1;
    const auto in_last = slices_.back().count;
    const bool fits = before_.size() + last_part_bytes_ + bytes + after_.size() <= largest_answer;
    if (in_last == Job::max_rows || (in_last > 0 && !fits)) {
        slices_.push_back({.offset = measured_});
        last_part_bytes_ = 0;
    }
    ++slices_.back().count;
    ++measured_;
    last_part_bytes_ += bytes;
}

std::string ResultChunker::payload(std::size_t index, const std::vector<std::string>& items) const {
    return fmt::format(R"({}{}{},"part":{},"parts":{}}})", before_, text::join(items, ","), after_,
                       index + 1, count());
}

} // namespace busbar::mqtt
