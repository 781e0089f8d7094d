#include "scan/scan_plan.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::scan {

namespace {

using modbus::Endpoint;
using modbus::Framing;

[[noreturn]] void refuse(const std::string& cause) {
    throw Error(ErrorCode::bad_argument, cause);
}

/// The given list, or else the usual one, or only the first of that.
auto parse_list(std::string_view given, std::string_view usual, bool all, const auto& parse) {
    std::vector<decltype(parse(given))> values;
    for (const std::string_view item : text::split(given.empty() ? usual : given, ',')) {
        const auto value = parse(text::trim(item));
        if (std::ranges::find(values, value) == values.end()) {
            values.push_back(value);
        }
    }
    values.resize(given.empty() && !all ? 1 : values.size());
    return values;
}

std::vector<std::uint8_t> parse_units(std::string_view given, bool modbus_tcp) {
    const int least = modbus_tcp ? 0 : 1;
    std::set<std::uint8_t> units;
    for (const std::string_view item : text::split(given, ',')) {
        const std::size_t dash = item.find('-');
        const auto first = text::parse_integer(text::trim(item.substr(0, dash)));
        const auto last = text::parse_integer(text::trim(item.substr(dash + 1))); // npos + 1 is 0.
        if (!first || !last || *first < least || *last > 255 || *first > *last) {
            refuse(fmt::format("--units takes ids from {} to 255, such as 1-32 or 1,5,10-20; "
                               "not '{}'",
                               least, item));
        }
        for (std::int64_t unit = *first; unit <= *last; ++unit) {
            units.insert(static_cast<std::uint8_t>(unit));
        }
    }
    if (units.empty()) {
        refuse("--units names no unit");
    }
    return {units.begin(), units.end()};
}

int parse_baud(std::string_view word) {
    const std::optional<std::int64_t> baud = text::parse_integer(word);
    if (!baud) {
        refuse(fmt::format("--baud takes numbers, such as 9600,19200; not '{}'", word));
    }
    return modbus::checked_baud(*baud);
}

std::vector<Framing> parse_framings(const Choices& choices, const Endpoint& base) {
    const std::string own =
        base.framing == Framing::mbap ? "tcp" : (base.framing == Framing::rtu ? "rtu" : "ascii");
    const std::string usual = own + (base.is_serial() ? ",rtu,ascii" : ",tcp,rtu,ascii");
    return parse_list(choices.framings, usual, choices.all, [&](std::string_view word) {
        const std::string name = text::lower(word);
        if (name == "rtu" || name == "ascii") {
            return name == "rtu" ? Framing::rtu : Framing::ascii;
        }
        if (name != "tcp" || base.is_serial()) {
            refuse(
                fmt::format("--framing takes rtu, ascii and, over a network, tcp; not '{}'", word));
        }
        return Framing::mbap;
    });
}

std::vector<Endpoint> list_settings(const Choices& choices, const Endpoint& base) {
    // A converter's serial settings are its own, and cannot be changed from here.
    const bool all = choices.all && base.is_serial();
    auto bauds =
        parse_list(choices.bauds, "9600,19200,38400,115200,57600,4800,2400,1200", all, parse_baud);
    auto formats =
        parse_list(choices.formats, "8N1,8E1,8O1,8N2,7E1,7O1", all, modbus::parse_format);
    if (!base.is_serial()) {
        bauds.resize(1);
        formats.resize(1);
    }
    std::vector<Endpoint> settings;
    Endpoint setting = base;
    for (const Framing framing : parse_framings(choices, base)) {
        for (const modbus::CharacterFormat format : formats) {
            for (const int baud : bauds) {
                setting.framing = framing;
                setting.format = format;
                setting.baud = baud;
                if (framing != Framing::rtu || format.data_bits == 8) {
                    settings.push_back(setting);
                }
            }
        }
    }
    if (settings.empty()) {
        refuse("RTU needs 8 data bits; 7 are for ASCII");
    }
    return settings;
}

} // namespace

Plan make_plan(const Choices& choices) {
    Endpoint base = modbus::parse_url(choices.url);
    base.rs485 = choices.rs485 && base.is_serial();
    Plan plan{.settings = list_settings(choices, base),
              .units = parse_units(choices.units, base.framing == Framing::mbap),
              .stops_at_first_find = choices.all};
    if (!choices.timeout.empty()) {
        const std::optional<Duration> timeout = parse_duration(choices.timeout);
        if (!timeout || *timeout < std::chrono::milliseconds(1) ||
            *timeout > std::chrono::seconds(30)) {
            refuse(fmt::format("--timeout takes 1ms to 30s, such as 500ms; not '{}'",
                               choices.timeout));
        }
        plan.timeout = *timeout;
    }
    return plan;
}

std::string describe(const Endpoint& setting) {
    return setting.is_serial() ? fmt::format("{} at {} {}", to_string(setting), setting.baud,
                                             to_string(setting.format))
                               : to_string(setting);
}

} // namespace busbar::scan
