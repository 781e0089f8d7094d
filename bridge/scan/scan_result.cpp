#include "scan/scan_result.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "bus/settings.hpp"
#include "scan/scan_plan.hpp"
#include "support/text.hpp"
#include "yaml/node.hpp"

namespace busbar::scan {

namespace {

constexpr const char* conflict_advice =
    "two units probably share this id, as new ones do: its replies come doubled or garbled. "
    "Connect them one at a time, and give each an id of its own";

/// Wraps the text as a YAML comment. Control characters are replaced, so the text cannot escape the
/// comment.
std::string comment(std::string text, std::string_view indent) {
    constexpr std::size_t width = 96;
    std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' '; }, ' ');
    std::string lines;
    std::string line;
    for (const std::string_view word : text::split(text, ' ')) {
        if (!line.empty() && line.size() + word.size() > width - indent.size()) {
            lines += fmt::format("{}#{}\n", indent, std::exchange(line, {}));
        }
        line += fmt::format(" {}", word);
    }
    return lines + fmt::format("{}#{}\n", indent, line);
}

bool is_usable(const FoundDevice& found) {
    return !found.model.empty() && !found.conflict && found.may_be.empty();
}

/// A port has one setting at a time, so choose the setting with the most usable devices.
const modbus::Endpoint& best_setting(const ScanResult& result) {
    const auto usable_at_same_setting = [&](const FoundDevice& found) {
        return std::ranges::count_if(result.devices, [&](const FoundDevice& other) {
            return other.setting == found.setting && is_usable(other);
        });
    };
    return std::ranges::max_element(result.devices, {}, usable_at_same_setting)->setting;
}

std::string bus_section(const ScanResult& result, const modbus::Endpoint& setting) {
    std::string text =
        fmt::format("buses:\n  line:\n    url: {}\n", yaml::quote(to_string(setting)));
    if (setting.is_serial() || setting.baud != modbus::Endpoint().baud) {
        text +=
            fmt::format("    baud: {}\n    format: {}\n", setting.baud, to_string(setting.format));
    }
    if (setting.rs485) {
        text += "    rs485: true\n";
    }
    if (result.echo && setting.framing != modbus::Framing::mbap) {
        text += "    echo: true  # the adapter hears its own requests\n";
    }
    const Duration given = result.timeout.value_or(Duration());
    if (std::ranges::any_of(result.devices, &FoundDevice::slow)) {
        text += fmt::format("    timeout: {}  # a device was slow to answer\n",
                            busbar::to_string(given + std::chrono::seconds(1)));
    } else if (given > bus::Settings::default_timeout) {
        text += fmt::format("    timeout: {}\n", busbar::to_string(given));
    }
    if (result.connect_delay > Duration()) {
        text += fmt::format("    connect_delay: {}\n", busbar::to_string(result.connect_delay));
    }
    if (result.lenient && setting.framing == modbus::Framing::mbap) {
        text += "    lenient: true\n";
    }
    if (!setting.allow.empty()) {
        std::vector<std::string> networks;
        std::ranges::transform(setting.allow, std::back_inserter(networks), yaml::quote);
        text += fmt::format("    allow: [{}]\n", text::join(networks));
    }
    return text;
}

std::string usual_id(const FoundDevice& found) {
    constexpr std::size_t longest_stem = 100; // An id has at most 128 characters.
    return fmt::format("{}_{}", found.model.empty() ? "unit" : found.model.substr(0, longest_stem),
                       found.unit_id);
}

std::string device_entry(const FoundDevice& found, const std::string& id, const std::string& bus,
                         const modbus::Endpoint& setting, std::optional<Duration> live_every) {
    std::string text = comment(describe(found), "  ");
    if (found.setting != setting) {
        text += comment(
            fmt::format("It answers on {}: set it as the others are set.", describe(found.setting)),
            "  ");
    }
    if (!found.may_be.empty()) {
        text += comment(fmt::format("It may be {} under a second unit id. If it is another device, "
                                    "remove the # before these four lines.",
                                    found.may_be),
                        "  ");
    } else if (!found.candidates.empty()) {
        text += comment("Read the model on the device's label, write it in place of MODEL, and "
                        "remove the # before these four lines. `busbar models` lists the names.",
                        "  ");
    } else if (found.model.empty() && !found.conflict && found.setting == setting) {
        text += comment("Write a profile for it, or make one with `busbar import`.", "  ");
    }
    const bool enabled = is_usable(found) && found.setting == setting;
    const std::string_view indent = enabled ? "  " : "  # ";
    text += fmt::format("{0}{1}:\n{0}  bus: {2}\n{0}  unit: {3}\n{0}  model: {4}\n", indent,
                        yaml::quote(id), yaml::quote(bus), found.unit_id,
                        found.model.empty() ? "MODEL" : yaml::quote(found.model));
    if (enabled && live_every) {
        text += fmt::format("    poll: {{live: {}}}  # every second is too much for this bus\n",
                            busbar::to_string(*live_every));
    }
    return text;
}

} // namespace

std::string describe(const FoundDevice& found) {
    if (found.conflict) {
        return fmt::format("unit {}: {}", found.unit_id, conflict_advice);
    }
    if (!found.candidates.empty()) {
        return fmt::format("unit {}: may be {}; {}", found.unit_id,
                           text::join(found.candidates, " or "), found.evidence);
    }
    if (found.model.empty()) {
        return fmt::format("unit {}: an unknown model; {}", found.unit_id, found.evidence);
    }
    return fmt::format("unit {}: {}{}{}", found.unit_id, found.model,
                       found.firmware.empty() ? "" : ", firmware " + found.firmware,
                       found.shares_code ? "; " + found.evidence : "");
}

Json to_json(const ScanResult& result) {
    Json devices = Json::array();
    for (const FoundDevice& found : result.devices) {
        const modbus::Endpoint& setting = found.setting;
        Json candidates = Json::array();
        for (const std::string& candidate : found.candidates) {
            candidates.push_back(candidate);
        }
        devices.push_back(Json::object(
            {{"unit", found.unit_id},
             {"model", text_or_null(found.model)},
             {"candidates", candidates},
             {"firmware", text_or_null(found.firmware)},
             {"url", to_string(setting)},
             {"baud", setting.is_serial() ? Json(setting.baud) : Json()},
             {"format", setting.is_serial() ? Json(to_string(setting.format)) : Json()},
             {"echo", result.echo},
             {"evidence", text_or_null(found.evidence)},
             {"problem", found.conflict ? Json(conflict_advice) : Json()}}));
    }
    return devices;
}

std::string to_config(const ScanResult& result, std::optional<Duration> live_every) {
    if (result.devices.empty()) {
        return {};
    }
    std::string text = "# Made by `busbar scan`. Save it, try `busbar check -c FILE`, then "
                       "`busbar run -c FILE`.\n";
    for (const std::string& note : result.notes) {
        text += comment("Note: " + note, "");
    }
    text += "\nname: plant  # this bridge, in topics and ids\n\n"
            "# mqtt:\n#   url: mqtt://localhost:1883\n\n";
    if (!result.profiles.empty()) {
        text += fmt::format("profiles: {}\n\n", yaml::quote(result.profiles));
    }
    const modbus::Endpoint& setting = best_setting(result);
    text += bus_section(result, setting);
    text += "\n# A device is read-only until it is given `access: operate`, `configure` or "
            "`erase`.\ndevices:\n";
    for (const FoundDevice& found : result.devices) {
        text += device_entry(found, usual_id(found), "line", setting, live_every);
    }
    return text;
}

std::string to_device_entries(const std::vector<FoundDevice>& devices, const std::string& bus,
                              const std::function<bool(const std::string&)>& is_taken) {
    std::string text;
    std::set<std::string> given;
    for (const FoundDevice& found : devices) {
        std::string id = usual_id(found);
        for (int number = 2; is_taken(id) || !given.insert(id).second; ++number) {
            id = fmt::format("{}_{}", usual_id(found), number);
        }
        text += device_entry(found, id, bus, found.setting, std::nullopt);
    }
    return text;
}

} // namespace busbar::scan
