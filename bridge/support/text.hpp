#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace busbar::text {

std::string_view trim(std::string_view text);
/// ASCII letters only.
std::string lower(std::string_view text);
bool equal_ignoring_case(std::string_view left, std::string_view right);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");
/// "a, b and 3 more"
std::string join_some(std::vector<std::string> items, std::size_t most);

/// Decimal, or hexadecimal after `0x`. Leading zeros never mean octal.
std::optional<std::int64_t> parse_integer(std::string_view text);
/// `01 04 00 FF`
std::string hex(std::span<const std::uint8_t> bytes);

/// Matches `[a-z0-9_-]{1,128}`, so it is safe in a topic, a path and a label.
bool is_id(std::string_view text);
/// "; did you mean 'x'?" for the known word nearest to `misspelt`, or else a list of all words.
std::string suggestion(std::string_view misspelt, const std::vector<std::string>& known);

bool is_utf8(std::string_view text);
/// Replaces each sequence of bytes that is not valid UTF-8 by U+FFFD.
std::string repair_utf8(std::string_view text);
/// A device's Latin-1 bytes as UTF-8: up to the first NUL, trimmed, without control characters.
std::string from_device(std::span<const std::uint8_t> bytes);
/// The reverse. None if the text holds a control character, or one that Latin-1 lacks.
std::optional<std::vector<std::uint8_t>> to_device(std::string_view text);
/// `UTF-16LE` or `UTF-16BE` if the file starts as those do, and otherwise `UTF-8`.
std::string unicode_charset(std::string_view bytes);
/// A file in `charset` as UTF-8, with LF line ends and no byte order mark. Throws FileError, which
/// names `file` and the line, for a byte that `charset` does not have.
std::string from_file(std::string_view bytes, const std::string& file, const std::string& charset);

} // namespace busbar::text
