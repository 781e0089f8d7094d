#include "import/register_list.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "support/file.hpp"

namespace busbar::importer {
namespace {

constexpr std::size_t most_registers = 10'000;

bool same_point(const Register& left, const Register& right) {
    const auto first_bit = [](const Register& each) {
        return each.encoding.bits ? each.encoding.bits->first : -1;
    };
    return left.address == right.address && left.table == right.table && left.name == right.name &&
           left.encoding.type == right.encoding.type && first_bit(left) == first_bit(right) &&
           left.encoding.scale == right.encoding.scale && left.unit == right.unit;
}

} // namespace

bool is_number(const profile::Encoding& encoding) {
    return encoding.type != profile::Type::text && encoding.type != profile::Type::boolean &&
           encoding.labels.empty() && (!encoding.bits || encoding.bits->count > 1);
}

void RegisterList::add(Register entry) {
    const std::int64_t wire = entry.address - address_base_;
    if (wire < 0 || wire > 0x10000 - entry.encoding.length) {
        throw UnusableRow(fmt::format("it would be at {} on the wire, outside 0 to 65535", wire));
    }
    if (entry.encoding.length < 1 || entry.encoding.length > modbus::max_read_registers) {
        throw UnusableRow(
            fmt::format("one read holds 1 to {} registers", modbus::max_read_registers));
    }
    if (entry.encoding.scale == 0) {
        throw UnusableRow("its scale is 0");
    }
    if (registers_.size() == most_registers) {
        throw UnusableRow(fmt::format("a profile holds at most {} points", most_registers));
    }
    if (std::ranges::any_of(registers_,
                            [&](const Register& each) { return same_point(each, entry); })) {
        throw UnusableRow("it repeats an earlier row");
    }
    registers_.push_back(std::move(entry));
}

void RegisterList::skip(const FileLocation& location, const std::string& what,
                        const std::string& why) {
    remark(location,
           what.empty() ? "skipped a row: " + why : fmt::format("skipped '{}': {}", what, why));
}

void RegisterList::remark(const FileLocation& location, const std::string& text) {
    remarks_.emplace_back(FileError(location.file, location.line, text).what());
}

} // namespace busbar::importer
