#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "modbus/endpoint.hpp"
#include "modbus/pdu.hpp"

/// RTU, ASCII and MBAP frames. Pure functions: a frame is found by its length and checksum, never
/// by timing, which USB adapters and networks do not preserve.
namespace busbar::modbus {

/// The size of an ASCII frame with the longest PDU.
inline constexpr std::size_t max_frame_size = 513;

struct FrameHeader {
    std::uint8_t unit_id = 0;
    std::uint16_t transaction_id = 0; ///< MBAP only.
};

struct DecodedFrame {
    FrameHeader header;
    Pdu pdu; ///< Never empty.
    /// The length field of this MBAP reply does not agree with its PDU.
    bool wrong_length = false;
};

/// The result of searching bytes for their first complete frame.
struct FoundFrame {
    std::optional<DecodedFrame> frame;
    /// The bytes before this offset are noise. For an MBAP reply that holds without a frame too.
    std::size_t start = 0;
    std::size_t end = 0;
    /// The bytes do not start an MBAP request. MBAP has no checksum, so the next request cannot be
    /// found either.
    bool out_of_sync = false;
};

std::uint16_t crc16(ByteView bytes);
std::size_t frame_size(Framing framing, std::size_t pdu_size);
/// Replaces the content of `frame`, and reuses its memory.
void encode_frame(Bytes& frame, Framing framing, FrameHeader header, ByteView pdu);

/// Finds a reply from any device to any request. `unit_id` and `request` describe the expected
/// reply, if there is one. While that reply is still arriving, its data is not searched for frames.
FoundFrame find_reply(Framing framing, ByteView bytes, std::uint8_t unit_id = 0,
                      ByteView request = {});
FoundFrame find_request(Framing framing, ByteView bytes);

/// Whether the bytes begin like the device's RTU or ASCII reply to `request`. One byte may differ.
bool begins_like_reply(Framing framing, ByteView bytes, std::uint8_t unit_id, ByteView request);

} // namespace busbar::modbus
