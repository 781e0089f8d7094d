#pragma once

#include <set>

#include "mqtt/formats/commands/received_command.hpp"
#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// The rules that keep a command from acting late or twice, whatever its format.
class CommandGate {
public:
    explicit CommandGate(const FormatContext& context) : context_(context) {}

    /// Call it once for each message on a command topic. The broker sends a retained message again
    /// on each connection, but that message is refused and audited only once.
    bool ignores(const ReceivedMessage& message);
    /// For Api::submit. The request has the message's age, and any reason to refuse the command.
    service::CommandRequest request_for(const ReceivedCommand& command,
                                        const ReceivedMessage& message) const;

private:
    const FormatContext& context_;
    std::set<std::size_t> retained_seen_;
};

} // namespace busbar::mqtt
