#include "service/state/reading_writer.hpp"

#include <algorithm>

#include "model/error.hpp"

namespace busbar::service {

ReadingWriter::ReadingWriter(std::shared_ptr<const Description> description)
    : description_(std::move(description)), forms_(description_->groups.size()) {}

ReadingWriter::Form& ReadingWriter::form_of(std::size_t group) {
    Form& form = forms_.at(group);
    if (form.keys.empty()) {
        for (const PointInfo& point : description_->groups[group].points) {
            std::string key = form.keys.empty() ? "" : ",";
            append_json_string(key, point.name);
            form.keys.push_back(key + ':');
        }
    }
    return form;
}

ReadingPtr ReadingWriter::write(const std::string& device, std::size_t group,
                                std::vector<Value> values) {
    Form& form = form_of(group);
    if (values.size() != form.keys.size()) {
        throw Error(ErrorCode::internal, "the values do not match the group's points");
    }
    const Timestamp time = timestamp_now();
    std::string json;
    json.reserve(form.longest);
    json += R"({"device":)";
    append_json_string(json, device);
    json += R"(,"time":")";
    json += busbar::to_string(time);
    json += R"(","values":{)";
    for (std::size_t i = 0; i < values.size(); ++i) {
        json += form.keys[i];
        values[i].append_to(json);
    }
    json += "}}";
    form.longest = std::max(form.longest, json.size());
    return std::make_shared<Reading>(
        Reading{device, description_, group, time, std::move(values), std::move(json)});
}

ReadingPtr ReadingWriter::write_unknown(const std::string& device, std::size_t group) {
    return write(device, group, std::vector<Value>(form_of(group).keys.size()));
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
