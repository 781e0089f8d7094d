#pragma once

#include <string_view>

namespace busbar::rest {

/// The text between the braces of a JSON object, for JsonWriter::raw.
inline std::string_view members_of(std::string_view object) {
    return object.substr(1, object.size() - 2);
}

} // namespace busbar::rest
