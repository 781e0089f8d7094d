#pragma once

#include <array>
#include <optional>

#include "common/lovato_id.hpp"

namespace busbar::lovato_dcrj {

/// A model's type code is 80H plus its number of steps.
constexpr int steps_of(int type_code) {
    return type_code - 0x80;
}

/// What a DCRJ answers to function 17.
struct DcrjId {
    device::Identity identity;
    int steps = 0;
    /// Whether the second-last output and the last output drive an alarm or a fan.
    std::array<bool, 2> relays{};

    /// Steps count from 1.
    bool is_relay(std::int64_t step) const {
        return (step == steps - 1 && relays[0]) || (step == steps && relays[1]);
    }
};

/// `reply` is what Session::report_id gives. None if it does not come from a DCRJ.
std::optional<device::Identity> recognise(const modbus::Bytes& reply);

/// Throws Error (wrong_model) unless the device is that model.
Task<DcrjId> read_dcrj_id(device::Session& session, std::string model);

} // namespace busbar::lovato_dcrj
