#pragma once

#include <vector>

#include "mqtt/formats/commands/received_command.hpp"
#include "mqtt/formats/sparkplug/payload.hpp"

namespace busbar::mqtt::sparkplug {

/// A command as a metric, with the value that a birth gives it.
struct CommandMetric {
    Metric metric;
    Value at_rest;
};

/// The device's commands that one value can run, and that this access level allows.
std::vector<CommandMetric> command_metrics(const service::DeviceView& device, Access access);

/// The commands in a DCMD for the device `id`, in order. `device` is null if there is none. A write
/// that makes no sense is a command with a refusal. Any thread may call it.
std::vector<ReceivedCommand> commands_in(const ReceivedMessage& message, const std::string& id,
                                         const service::DevicePtr& device);

} // namespace busbar::mqtt::sparkplug
