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

[[noreturn]] void throw_bad_argument(const std::string& cause) {
    throw Error(ErrorCode::bad_argument, cause);
}

/// Parses the given list. If that is empty, returns the whole usual list for `all`, and otherwise
/// only its first item.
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

/// With `all`, the default list also has the higher ids with which devices are delivered.
std::string unit_id_list(const PlanArguments& arguments, const KnownModels& known) {
    if (!arguments.unit_ids.empty()) {
        return arguments.unit_ids;
    }
    std::string list = default_unit_ids;
    if (arguments.all) {
        list += ",126,247"; // SMA's SunSpec id, and the highest id.
        for (const int unit_id : known.factory_unit_ids) {
            list += fmt::format(",{}", std::max(unit_id, 1));
        }
    }
    return list;
}

int parse_baud(std::string_view word) {
    const std::optional<std::int64_t> baud = text::parse_integer(word);
    if (!baud) {
        throw_bad_argument(fmt::format("--baud takes numbers, such as 9600,19200; not '{}'", word));
    }
    return modbus::checked_baud(*baud);
}

std::vector<Framing> parse_framings(const PlanArguments& arguments, const Endpoint& base) {
    const std::string own =
        base.framing == Framing::mbap ? "tcp" : (base.framing == Framing::rtu ? "rtu" : "ascii");
    const std::string usual = own + (base.is_serial() ? ",rtu,ascii" : ",tcp,rtu,ascii");
    return parse_list(arguments.framings, usual, arguments.all, [&](std::string_view word) {
        const std::string name = text::lower(word);
        if (name == "rtu" || name == "ascii") {
            return name == "rtu" ? Framing::rtu : Framing::ascii;
        }
        if (name != "tcp" || base.is_serial()) {
            throw_bad_argument(
                fmt::format("--framing takes rtu, ascii and, over a network, tcp; not '{}'", word));
        }
        return Framing::mbap;
    });
}

/// Every pair of the baud rates and the formats to try.
std::vector<std::pair<int, modbus::CharacterFormat>>
list_lines(const PlanArguments& arguments, const Endpoint& base, const KnownModels& known) {
    // A converter's serial settings cannot be changed over the network connection.
    const bool all = arguments.all && base.is_serial();
    auto bauds = parse_list(arguments.bauds, "9600,19200,38400,115200,57600,4800,2400,1200", all,
                            parse_baud);
    auto formats =
        parse_list(arguments.formats, "8N1,8E1,8O1,8N2,7E1,7O1", all, modbus::parse_format);
    if (!base.is_serial()) {
        bauds.resize(1);
        formats.resize(1);
    }
    std::vector<std::pair<int, modbus::CharacterFormat>> lines;
    for (const modbus::CharacterFormat format : formats) {
        for (const int baud : bauds) {
            lines.emplace_back(baud, format);
        }
    }
    if (!all) {
        return lines;
    }
    for (const auto& line : known.factory_settings) {
        if (arguments.bauds.empty() && arguments.formats.empty() &&
            std::ranges::count(lines, line) == 0) {
            lines.push_back(line);
        }
    }
    std::ranges::stable_sort(lines, std::greater(), [&](const auto& line) {
        return std::ranges::count(known.factory_settings, line);
    });
    return lines;
}

std::vector<Endpoint> list_settings(const PlanArguments& arguments, const Endpoint& base,
                                    const KnownModels& known) {
    const auto lines = list_lines(arguments, base, known);
    std::vector<Endpoint> settings;
    Endpoint setting = base;
    for (const Framing framing : parse_framings(arguments, base)) {
        for (const auto& [baud, format] : lines) {
            setting.framing = framing;
            setting.format = format;
            setting.baud = baud;
            if (framing != Framing::rtu || format.data_bits == 8) {
                settings.push_back(setting);
            }
        }
    }
    if (settings.empty()) {
        throw_bad_argument("RTU needs 8 data bits; 7 are for ASCII");
    }
    return settings;
}

} // namespace

std::vector<std::uint8_t> parse_unit_ids(std::string_view given, int lowest,
                                         std::string_view name) {
    std::set<std::uint8_t> unit_ids;
    for (const std::string_view item : text::split(given, ',')) {
        const std::size_t dash = item.find('-');
        const auto first = text::parse_integer(text::trim(item.substr(0, dash)));
        const auto last = text::parse_integer(text::trim(item.substr(dash + 1))); // npos + 1 is 0.
        if (!first || !last || *first < lowest || *last > 255 || *first > *last) {
            throw_bad_argument(
                fmt::format("{} takes unit ids from {} to 255, such as 1-32 or 1,5,10-20; "
                            "not '{}'",
                            name, lowest, item));
        }
        for (std::int64_t unit_id = *first; unit_id <= *last; ++unit_id) {
            unit_ids.insert(static_cast<std::uint8_t>(unit_id));
        }
    }
    return {unit_ids.begin(), unit_ids.end()};
}

ScanPlan make_plan(const PlanArguments& arguments, const KnownModels& known) {
    const bus::Settings given = settings_for(arguments.url, arguments.link);
    Endpoint base = given.endpoint;
    base.rs485 = arguments.rs485 && base.is_serial();
    ScanPlan plan{.settings = list_settings(arguments, base, known),
                  .unit_ids = parse_unit_ids(unit_id_list(arguments, known),
                                             base.framing == Framing::mbap ? 0 : 1, "--units"),
                  .gap = known.longest_gap,
                  .connect_delay = given.connect_delay,
                  .lenient = given.lenient,
                  .stops_at_first_find = arguments.all};
    if (!arguments.timeout.empty()) {
        const std::optional<Duration> timeout = parse_duration(arguments.timeout);
        if (!timeout || *timeout < std::chrono::milliseconds(1) ||
            *timeout > std::chrono::seconds(30)) {
            throw_bad_argument(fmt::format("--timeout takes 1ms to 30s, such as 500ms; not '{}'",
                                           arguments.timeout));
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
