#pragma once

#include <optional>

#include "device/procedure.hpp"
#include "device/read_back.hpp"

namespace busbar::adapters {

/// The row for `set_clock`, whose effect shows in the point `clock`.
device::Procedure set_clock_procedure(decltype(device::Procedure::run) run);

/// The clocks count the years 2000 to 2099. Throws Error (bad_argument).
void check_set_clock(const Json& arguments);

/// The argument `time`, or else the present time in the device's zone.
DeviceTime time_to_set(const device::Session& session, const Json& arguments);

using ClockReader = Task<std::optional<DeviceTime>> (*)(device::Session&);

/// Reads the clock back, and gives the result of `set_clock`, `{"time"}`.
Task<Json> confirm_clock(device::Session& session, ClockReader read_clock,
                         device::ClockMismatch mismatch, bool acknowledged = true);

/// The year to the second, as the registers from 28F0H on hold them.
modbus::Words clock_words(DeviceTime time);

enum class ClockWrites {
    together,        ///< One function 16 request.
    singly,          ///< Function 06 for each field.
    singly_and_save, ///< Then 1 to 28FAH.
};

/// The row for a clock whose year to second are written from 28F0H on, and then read back.
device::Procedure lovato_clock_procedure(ClockWrites writes);

} // namespace busbar::adapters
