#include "import/register_list.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/notation/units.hpp"
#include "modbus/pdu.hpp"
#include "support/file.hpp"

namespace busbar::importer {
namespace {

constexpr std::size_t most_registers = 10'000;

/// The same for two rows that give the same point.
std::string identity_of(const Register& entry) {
    const profile::Encoding& encoding = entry.encoding;
    return fmt::format("{} {} {} {} {} {}\n{}", entry.address, static_cast<int>(entry.table),
                       static_cast<int>(encoding.type), encoding.bits ? encoding.bits->first : -1,
                       encoding.scale.to_string(), entry.unit, entry.name);
}

void convert_unit(Register& entry) {
    const StandardUnit standard = standard_unit(entry.unit);
    entry.unit = standard.unit;
    entry.rescale(Decimal(1, standard.exponent));
    if (std::optional<int>& decimals = entry.encoding.round_to) {
        decimals = std::clamp(*decimals - standard.exponent, 0, 15);
    }
}

} // namespace

void Register::rescale(Decimal factor, Decimal offset) {
    encoding.scale = encoding.scale * factor;
    encoding.offset = (encoding.offset * factor) + offset;
}

bool is_number(const profile::Encoding& encoding) {
    return encoding.type != profile::Type::text && encoding.type != profile::Type::boolean &&
           encoding.labels.empty() && (!encoding.bits || encoding.bits->count > 1);
}

bool has_word_order(const profile::Encoding& encoding) {
    return encoding.length > 1 && encoding.type != profile::Type::text &&
           encoding.type != profile::Type::boolean;
}

void RegisterList::add(const FileLocation& location, Register entry) {
    const std::int64_t wire = entry.address - address_base;
    if (wire < 0 || wire > 0x10000 - entry.encoding.length) {
        throw UnusableRow(fmt::format("it would be at {} on the wire, outside 0 to 65535", wire));
    }
    if (entry.encoding.length < 1 || entry.encoding.length > modbus::max_read_registers) {
        throw UnusableRow(
            fmt::format("one read holds 1 to {} registers", modbus::max_read_registers));
    }
    convert_unit(entry);
    const Decimal largest(1, 18);
    if (const Decimal scale = entry.encoding.scale.abs();
        scale * largest < 1 || scale > largest || entry.encoding.offset.abs() > largest) {
        throw UnusableRow(scale == 0 ? "its scale is 0" : "its scale or offset is out of range");
    }
    // Rows that were added may need an exponent that follows them.
    if (registers.size() >= most_registers && !entry.is_exponent) {
        throw UnusableRow(fmt::format("a profile holds at most {} points", most_registers));
    }
    if (!identities_.insert(identity_of(entry)).second) {
        throw UnusableRow("it repeats an earlier row");
    }
    for (const std::string& text : entry.remarks) {
        remark(location, fmt::format("'{}' {}", entry.name, text));
    }
    registers.push_back(std::move(entry));
}

void RegisterList::skip(const FileLocation& location, const std::string& what,
                        const std::string& why) {
    remark(location,
           what.empty() ? "skipped a row: " + why : fmt::format("skipped '{}': {}", what, why));
}

void RegisterList::remark(const FileLocation& location, const std::string& text) {
    remarks.emplace_back(FileError(location.file, location.line, text).what());
}

} // namespace busbar::importer
