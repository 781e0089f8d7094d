#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "model/json.hpp"

namespace busbar {

/// Writes JSON piece by piece, for text that is streamed or that holds JSON written earlier.
/// It adds the commas.
class JsonWriter {
public:
    JsonWriter& begin_object() { return begin('{'); }
    JsonWriter& end_object() { return end('}'); }
    JsonWriter& begin_array() { return begin('['); }
    JsonWriter& end_array() { return end(']'); }

    JsonWriter& key(std::string_view name) {
        append_json_string(next(), name);
        text_ += ':';
        needs_comma_ = false;
        return *this;
    }
    JsonWriter& value(const Json& json) {
        json.append_to(next());
        return *this;
    }
    JsonWriter& member(std::string_view name, const Json& json) { return key(name).value(json); }
    /// One value, or any number of members or items, that is JSON text already.
    JsonWriter& raw(std::string_view json) {
        if (!json.empty()) {
            next() += json;
        }
        return *this;
    }

    /// The text written since the last call.
    std::string take() { return std::exchange(text_, {}); }

private:
    std::string& next() { return std::exchange(needs_comma_, true) ? text_ += ',' : text_; }
    JsonWriter& begin(char bracket) {
        next() += bracket;
        needs_comma_ = false;
        return *this;
    }
    JsonWriter& end(char bracket) {
        text_ += bracket;
        needs_comma_ = true;
        return *this;
    }

    std::string text_;
    bool needs_comma_ = false;
};

} // namespace busbar
