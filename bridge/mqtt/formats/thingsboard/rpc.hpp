#pragma once

#include "mqtt/formats/commands/received_command.hpp"
#include "service/api.hpp"

namespace busbar::mqtt::thingsboard {

/// `{"device", "data": {"id", "method", "params"}}`
struct Rpc {
    ReceivedCommand command;
    Json id;             ///< Null if there is none that a reply could carry.
    bool reveal = false; ///< The caller wants a possible password in the clear.
};

/// Finds a device by its id, or returns null.
using DeviceLookup = std::function<service::DevicePtr(const std::string&)>;

/// None for a reply, which a plain broker delivers on the same topic. Throws Error if the message
/// is neither. Any thread may call it.
std::optional<Rpc> read_rpc(const ReceivedMessage& message, const DeviceLookup& find_device);

} // namespace busbar::mqtt::thingsboard
