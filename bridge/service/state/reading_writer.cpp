#include "service/state/reading_writer.hpp"

#include <algorithm>

#include "model/error.hpp"

namespace busbar::service {

ReadingWriter::ReadingWriter(std::shared_ptr<const Description> description)
    : description_(std::move(description)), layouts_(description_->groups.size()) {}

ReadingWriter::GroupLayout& ReadingWriter::layout_of(std::size_t group) {
    GroupLayout& layout = layouts_.at(group);
    if (layout.keys.empty()) {
        for (const PointInfo& point : description_->groups[group].points) {
            std::string key = layout.keys.empty() ? "" : ",";
            append_json_string(key, point.name);
            layout.keys.push_back(key + ':');
        }
    }
    return layout;
}

ReadingPtr ReadingWriter::write(const std::string& device, std::size_t group, Timestamp time,
                                std::vector<Value> values) {
    GroupLayout& layout = layout_of(group);
    if (values.size() != layout.keys.size()) {
        throw Error(ErrorCode::internal, "the values do not match the group's points");
    }
    std::string json;
    json.reserve(layout.longest);
    json += R"({"device":)";
    append_json_string(json, device);
    json += R"(,"time":")";
    json += busbar::to_string(time);
    json += R"(","values":{)";
    for (std::size_t i = 0; i < values.size(); ++i) {
        json += layout.keys[i];
        values[i].append_to(json);
    }
    json += "}}";
    layout.longest = std::max(layout.longest, json.size());
    return std::make_shared<Reading>(
        Reading{device, description_, group, time, std::move(values), std::move(json)});
}

ReadingPtr ReadingWriter::write_unknown(const std::string& device, std::size_t group,
                                        Timestamp time) {
    return write(device, group, time, std::vector<Value>(layout_of(group).keys.size()));
}

std::shared_ptr<ReadingWriter>
ReadingWriters::of(const std::shared_ptr<const Description>& description) {
    // A live writer keeps its description alive, so its address cannot have been reused.
    auto writer = writers_[description.get()].lock();
    if (!writer) {
        writer = std::make_shared<ReadingWriter>(description);
        writers_[description.get()] = writer;
        std::erase_if(writers_, [](const auto& entry) { return entry.second.expired(); });
    }
    return writer;
}

} // namespace busbar::service
