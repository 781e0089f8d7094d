#pragma once

#include <string>

#include "modbus/framing.hpp"

/// Explanations for a reply that breaks the protocol in a way that some devices always do. Each is
/// empty if the bytes are not such a reply.
namespace busbar::bus {

/// A Modbus TCP reply with the right content, and a header that `lenient` would accept.
std::string describe_wrong_header(const modbus::DecodedFrame& reply, modbus::FrameHeader sent,
                                  modbus::ByteView request);
/// A valid reply to a read that holds more or less data than was asked for.
std::string describe_wrong_size(modbus::ByteView reply, std::uint8_t unit_id,
                                modbus::ByteView request);

} // namespace busbar::bus
