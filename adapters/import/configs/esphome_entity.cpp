#include "import/configs/esphome_entity.hpp"

#include <bit>
#include <set>

#include <fmt/core.h>

#include "import/notation/formula.hpp"
#include "import/notation/numbers.hpp"
#include "import/notation/type_names.hpp"
#include "import/notation/words.hpp"
#include "modbus/pdu.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using modbus::Table;
using profile::Type;

/// These choose or smooth the readings, and leave the meaning of a value as it is.
constexpr std::string_view smoothing_filters =
    "throttle throttle_average throttle_with_priority delta heartbeat debounce timeout or "
    "filter_out skip_initial clamp median quantile min max sliding_window_moving_average "
    "exponential_moving_average delayed_on delayed_off delayed_on_off settle";

/// The offset counts bytes in a register table, and otherwise bits.
void read_place(const FoundEntity& found, Register& entry) {
    const Entity& entity = found.entity;
    const bool holding_by_default = is_among(found.platform, "number select");
    const std::string name = entity.text("register_type", holding_by_default ? "holding" : "");
    const auto table = text::equal_ignoring_case(name, "read") ? Table::input : parse_table(name);
    if (!table) {
        throw UnusableRow(fmt::format("its register_type '{}' is not the name of a table", name));
    }
    entry.table = *table;
    const std::int64_t offset = entity.integer("byte_offset offset", 0xFFFF).value_or(0);
    if (!modbus::holds_bits(entry.table) && offset % 2 != 0) {
        throw UnusableRow("its offset begins in the middle of a register");
    }
    entry.address += modbus::holds_bits(entry.table) ? offset : offset / 2;
}

/// The ending `_R` reverses the order of the registers.
profile::Encoding value_encoding(const Entity& entity) {
    const std::string name = entity.text("value_type", "U_WORD");
    std::string stem = text::lower(name);
    const bool reversed = stem.ends_with("_r");
    stem.resize(stem.size() - (reversed ? 2 : 0));
    const auto type = meaning_of<std::string_view>(stem, {{"u16", "u_word"},
                                                          {"i16", "s_word"},
                                                          {"u32", "u_dword"},
                                                          {"i32", "s_dword"},
                                                          {"u64", "u_qword"},
                                                          {"i64", "s_qword"},
                                                          {"f32", "fp32"}});
    if (!type) {
        throw UnusableRow(fmt::format("a profile has no type like '{}'", name));
    }
    profile::Encoding encoding = encoding_of(*parse_type(*type), std::nullopt);
    encoding.order = reversed ? profile::ByteOrder::cdab : profile::ByteOrder::abcd;
    return encoding;
}

/// The bits of the mask are shifted down, and then have no sign. A 64-bit value has no mask.
void read_bitmask(const Entity& entity, profile::Encoding& encoding) {
    const std::uint64_t all = encoding.length == 1 ? 0xFFFF : 0xFFFF'FFFF;
    const std::uint64_t mask = entity.integer("bitmask", 0xFFFF'FFFF).value_or(all) & all;
    if (mask == all || encoding.length > 2) {
        return;
    }
    const int first = std::countr_zero(mask);
    if (mask == 0 || !std::has_single_bit((mask >> first) + 1) || encoding.type == Type::f32) {
        throw UnusableRow("its bitmask is not one run of the bits of an integer");
    }
    encoding.bits = profile::BitField{first, std::popcount(mask)};
    if (encoding.type != Type::boolean) {
        encoding.type = encoding.length == 1 ? Type::u16 : Type::u32;
    }
}

/// Two points such as `0 -> 4`, which give one straight line.
void calibrate(const Entity& filter, Register& entry) {
    const yaml::Node& setting = filter.node().require("calibrate_linear");
    std::vector<Decimal> numbers;
    for (const yaml::Node& point :
         (setting.is_map() ? setting.require("datapoints") : setting).items()) {
        const std::string pair = text::replaced(point.text(), "->", ">");
        for (const std::string_view number : text::split(pair, '>')) {
            if (const std::optional<Decimal> value = Decimal::parse(text::trim(number))) {
                numbers.push_back(*value);
            } else {
                throw UnusableRow(fmt::format("'{}' is no point of a calibration", point.text()));
            }
        }
    }
    if (numbers.size() != 4 || numbers[0] == numbers[2]) {
        throw UnusableRow("its calibrate_linear does not have two points");
    }
    const Decimal slope = quotient(numbers[3] - numbers[1], numbers[2] - numbers[0]);
    entry.rescale(slope, numbers[1] - (slope * numbers[0]));
}

void read_filter(const Entity& filter, const std::string& name, Register& entry) {
    if (is_among(name, smoothing_filters)) {
        entry.remarks.push_back(
            fmt::format("loses its filter {}: Busbar publishes each reading", name));
    } else if (!is_number(entry.encoding) ||
               !is_among(name, "multiply offset lambda calibrate_linear round")) {
        throw UnusableRow(fmt::format("a profile cannot hold its filter {}", name));
    } else if (name == "round") {
        entry.encoding.round_to = filter.integer(name, 15);
    } else {
        entry.encoding.round_to.reset();
        if (name == "lambda") {
            apply_formula(filter.text(name), entry);
        } else if (name == "calibrate_linear") {
            calibrate(filter, entry);
        } else {
            const Decimal number = filter.number(name).value_or(0);
            entry.rescale(name == "multiply" ? number : 1, name == "offset" ? number : 0);
        }
    }
}

/// The entity's own lambda comes first, and then each filter in its order.
void read_filters(const Entity& entity, Register& entry) {
    if (entity.has("lambda")) {
        if (!is_number(entry.encoding)) {
            throw UnusableRow("a profile cannot hold its lambda");
        }
        apply_formula(entity.text("lambda"), entry);
    }
    if (!entity.has("filters")) {
        return;
    }
    for (const yaml::Node& item : entity.node().require("filters").one_or_many()) {
        if (!item.is_map()) {
            throw UnusableRow(fmt::format("a profile cannot hold its filter {}", item.text()));
        }
        for (const yaml::Node& setting : item.entries()) {
            read_filter(entity.inner(item), setting.key(), entry);
        }
    }
}

void read_options(const Entity& entity, profile::Encoding& encoding) {
    const std::optional<profile::Range> range = profile::range_of(encoding);
    const yaml::Node& options = entity.node().require("optionsmap");
    std::set<Decimal> seen;
    for (const yaml::Node& option : options.entries()) {
        const std::optional<Decimal> raw = profile::parse_number(option.text());
        if (!raw || !range || raw->decimals() > 0 || *raw < range->min || *raw > range->max ||
            option.key().empty() || !seen.insert(*raw).second) {
            throw UnusableRow(
                fmt::format("its option '{}' has no number of its own", option.key()));
        }
        encoding.labels.push_back({*raw, option.key()});
    }
}

profile::Encoding text_encoding(const Entity& entity) {
    if (!is_among(text::lower(entity.text("raw_encode", "none")), "none ansi")) {
        throw UnusableRow("it shows its bytes as numbers in a text; add its registers by hand");
    }
    const std::int64_t bytes = entity.integer("response_size", 250).value_or(2);
    return encoding_of({.family = TypeFamily::text}, static_cast<int>((bytes + 1) / 2));
}

void read_encoding(const FoundEntity& found, Register& entry) {
    const Entity& entity = found.entity;
    if (modbus::holds_bits(entry.table)) {
        entry.encoding.type = Type::boolean;
    } else if (found.platform == "text_sensor") {
        entry.encoding = text_encoding(entity);
    } else {
        const bool binary = is_among(found.platform, "binary_sensor switch");
        entry.encoding = binary ? profile::Encoding{.type = Type::boolean} : value_encoding(entity);
        read_bitmask(entity, entry.encoding);
        if (entity.integer("response_size", 250).value_or(0) % 2 != 0) {
            throw UnusableRow("its response_size is not a number of registers");
        }
    }
}

} // namespace

Register esphome_register(const FoundEntity& found) {
    const Entity& entity = found.entity;
    if (found.platform == "output") {
        throw UnusableRow("an output is only written; add it under `commands`");
    }
    if (entity.has("custom_command")) {
        throw UnusableRow("a profile cannot send its custom_command");
    }
    Register entry = entity.new_register("address");
    read_place(found, entry);
    read_encoding(found, entry);
    if (found.platform == "select") {
        read_options(entity, entry.encoding);
    }
    // A number is multiplied when it is written, and so it is divided when it is read.
    if (const Decimal factor = entity.number("multiply").value_or(1); found.platform == "number") {
        entry.rescale(quotient(1, factor));
    }
    read_filters(entity, entry);
    if (entry.exponent_address) {
        throw UnusableRow("a profile cannot hold its lambda");
    }
    entity.read_classes(entry);
    // ESPHome's write to a register also clears the bits outside the mask, so only a coil is
    // written in the same way by a profile.
    entry.switchable =
        found.platform == "switch" && entry.table == Table::coil && !entity.has("write_lambda");
    entry.writes_multiple = entry.switchable && entity.flag("use_write_multiple");
    entry.writable = !entry.switchable && is_among(found.platform, "switch number select");
    if (entity.flag("inverted")) {
        throw UnusableRow("a profile cannot invert it");
    }
    return entry;
}

} // namespace busbar::importer
