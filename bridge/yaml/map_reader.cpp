#include "yaml/map_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::yaml {

void MapReader::optional(const std::string& key, const ValueParser& parse) {
    known_.push_back(key);
    if (const Node* value = map_.find(key)) {
        mistakes_.attempt([&] { parse(*value); });
    }
}

void MapReader::required(const std::string& key, const ValueParser& parse) {
    required_.push_back(key);
    optional(key, parse);
}

void MapReader::allow(const std::vector<std::string>& keys) {
    known_.insert(known_.end(), keys.begin(), keys.end());
}

void MapReader::finish() {
    for (const Node& entry : map_.entries()) {
        if (std::ranges::find(known_, entry.key()) != known_.end()) {
            continue;
        }
        const std::string hint = hint_for(entry);
        mistakes_.add(
            {entry.file(), entry.line(), fmt::format("unknown key '{}'{}", entry.key(), hint)});
        // A key under a wrong name is one mistake, and not also a missing key.
        std::erase_if(required_, [&hint](const std::string& key) {
            return hint.find('\'' + key + '\'') != std::string::npos;
        });
    }
    for (const std::string& key : required_) {
        mistakes_.attempt([&] { map_.require(key); });
    }
    mistakes_.throw_if_any();
}

std::string MapReader::hint_for(const Node& entry) const {
    // YAML takes `{baud:9600}`, and the 1 of `{scale: 0,1}`, for keys without a value.
    if (entry.is_null() && entry.key().find(':') != std::string::npos) {
        return "; a space must follow the colon";
    }
    if (entry.is_null() && text::parse_integer(entry.key())) {
        return "; decimals take a point, not a comma";
    }
    std::string plain = text::lower(entry.key());
    std::erase_if(plain, [](char letter) { return letter == '_' || letter == '-'; });
    for (const KeyHint& hint : hints_) {
        if (std::ranges::count(text::split(hint.foreign_keys, ' '), plain) > 0) {
            return fmt::format("; {}", hint.advice);
        }
    }
    return text::suggestion(entry.key(), known_);
}

void check_each(const std::vector<Node>& nodes, const MapReader::ValueParser& parse) {
    Mistakes mistakes;
    for (const Node& node : nodes) {
        mistakes.attempt([&] { parse(node); });
    }
    mistakes.throw_if_any();
}

} // namespace busbar::yaml
