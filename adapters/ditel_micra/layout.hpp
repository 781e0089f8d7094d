#pragma once

#include <cstdint>
#include <optional>

#include "common/parameters/parameter.hpp"

/// How a setting is stored in the meter's memory. Each register holds two bytes, and the byte with
/// the even address is the high byte. `words` always holds the setting's `registers_of`.
namespace busbar::ditel_micra {

/// `input` is the count of that setting.
constexpr bool is_ammeter(std::int64_t input) {
    return input >= 2;
}

modbus::Block registers_of(const adapters::Parameter& setting);

/// None if a byte that must be a digit is not a digit.
std::optional<std::int64_t> unpack(const adapters::Parameter& setting, const modbus::Words& words);

/// Leaves the neighbouring bytes and bits as they are.
void pack(const adapters::Parameter& setting, std::int64_t count, modbus::Words& words);

} // namespace busbar::ditel_micra
