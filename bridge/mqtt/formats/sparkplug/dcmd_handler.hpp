#pragma once

#include "mqtt/formats/commands/command_gate.hpp"

namespace busbar::mqtt::sparkplug {

/// Whether the DCMD for the device `id` holds a command that may not wait. Any thread may call it.
bool has_vital_command(const ReceivedMessage& message, const std::string& id,
                       const service::Api& api);

/// Turns DCMD messages into jobs. An outcome reaches the host as the event of its audit record.
class DcmdHandler {
public:
    explicit DcmdHandler(const FormatContext& context) : context_(context) {}

    void handle(const std::string& id, const ReceivedMessage& message);

private:
    /// Counts the commands, and returns whether too many have come in this second.
    bool is_flood(std::size_t commands);

    const FormatContext& context_;
    CommandGate gate_{context_};
    Instant counted_since_;
    std::size_t counted_ = 0;
};

} // namespace busbar::mqtt::sparkplug
