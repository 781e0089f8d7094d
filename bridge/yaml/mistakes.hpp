#pragma once

#include <optional>
#include <string>
#include <string_view>

/// Typing mistakes that yaml-cpp accepts, or reports far from their cause. Each function returns
/// the message for the mistake that it finds.
namespace busbar::yaml {

/// A tab in the indentation of `line`.
std::optional<std::string> find_tab(std::string_view line);
/// A no-break space at the start of `text`, or after a colon.
std::optional<std::string> find_no_break_space(std::string_view text);
/// `baud:9600`
std::optional<std::string> find_missing_space(std::string_view text);
/// A quoted scalar at the start of `source` that runs into the next key, or to the end of the file.
std::optional<std::string> find_unclosed_quote(std::string_view source, std::size_t key_column);

} // namespace busbar::yaml
