#include "service/state/change_text.hpp"

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::service {
namespace {

std::string in_words(const Json& value) {
    if (value.is_null()) {
        return "unknown";
    }
    return value.is_text() ? text::repair_utf8(value.text()) : value.dump();
}

} // namespace

std::string device_changed_text(const Json& details) {
    std::vector<std::string> changes;
    for (const std::string key : {"model", "serial_number", "firmware"}) {
        const Json& was = details["old"][key];
        const Json& is = details["new"][key];
        if (was != is && (key == "model" || !(was.is_null() || is.is_null()))) {
            changes.push_back(fmt::format("{} {} is now {}", text::replaced(key, "_", " "),
                                          in_words(was), in_words(is)));
        }
    }
    return "the device has changed" + (changes.empty() ? "" : ": " + text::join(changes));
}

std::string counter_reset_text(const Json& details) {
    const std::string unit = details["unit"].is_null() ? "" : " " + in_words(details["unit"]);
    std::string words =
        fmt::format("counter {0} fell from {1}{3} to {2}{3}", in_words(details["point"]),
                    in_words(details["old"]), in_words(details["new"]), unit);
    if (details["command"].is_text()) {
        words += " after the command " + details["command"].text();
    }
    if (const Json& others = details["others"]; others.is_array() && !others.items().empty()) {
        const std::size_t count = others.items().size();
        words += fmt::format(", and {} other counter{} fell", count, count == 1 ? "" : "s");
    }
    return words;
}

} // namespace busbar::service
