#pragma once

#include <cstddef>
#include <cstdint>

#include "modbus/pdu.hpp"

/// An RTU frame has no length field, so its length is worked out from its function code. Each
/// function here needs the unit id and the next two bytes, and for a request the next three.
namespace busbar::modbus {

struct RtuSize {
    std::size_t pdu = 0; ///< 0 if no frame starts here.
    /// The header is too consistent to be noise, so the bytes that follow are the frame's data.
    bool is_likely_frame = false;
};

/// `unit_id` and `request` describe the expected reply. `request` may be empty.
RtuSize rtu_reply_size(ByteView bytes, std::uint8_t unit_id, ByteView request);
/// If the bytes are the whole input, a request with an unknown function is assumed to end where
/// they end.
RtuSize rtu_request_size(ByteView bytes, bool is_whole_input);

} // namespace busbar::modbus
