#include "rest/http/preferences.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <map>
#include <string>

#include "support/text.hpp"

namespace busbar::rest {
namespace {

/// Removes the first element of a list, and returns it without its parameters and its quotes.
std::string take_preference(std::string_view& list) {
    std::string preference;
    bool quoted = false;
    bool in_parameters = false;
    std::size_t at = 0;
    for (; at < list.size() && (quoted || list[at] != ','); ++at) {
        if (list[at] == '"') {
            quoted = !quoted;
            continue;
        }
        at += quoted && list[at] == '\\' && at + 1 < list.size() ? 1 : 0;
        in_parameters = in_parameters || (!quoted && list[at] == ';');
        if (!in_parameters) {
            preference += list[at];
        }
    }
    list.remove_prefix(std::min(at + 1, list.size()));
    return preference;
}

std::optional<std::chrono::seconds> parse_seconds(const std::string& digits) {
    if (digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos) {
        return std::nullopt;
    }
    int seconds = std::numeric_limits<int>::max(); // This value stays if the number overflows.
    std::from_chars(digits.data(), digits.data() + digits.size(), seconds);
    return std::chrono::seconds(seconds);
}

} // namespace

Preferences parse_preferences(std::string_view header) {
    std::map<std::string, std::string> values; // Of a repeated preference, the first counts.
    while (!header.empty()) {
        const std::string preference = take_preference(header);
        const std::size_t equals = preference.find('=');
        const std::string value = equals == std::string::npos ? "" : preference.substr(equals + 1);
        values.emplace(text::lower(text::trim(preference.substr(0, equals))), text::trim(value));
    }
    return {.respond_async = values.contains("respond-async"),
            .wait = parse_seconds(values["wait"])};
}

} // namespace busbar::rest
