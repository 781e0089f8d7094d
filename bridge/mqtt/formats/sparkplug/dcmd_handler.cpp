#include "mqtt/formats/sparkplug/dcmd_handler.hpp"

#include <algorithm>

#include "mqtt/formats/sparkplug/command_metrics.hpp"

namespace busbar::mqtt::sparkplug {

bool has_vital_command(const ReceivedMessage& message, const std::string& id,
                       const service::Api& api) {
    const service::DevicePtr device = api.device(id);
    return std::ranges::any_of(
        commands_in(message, id, device),
        [&](const ReceivedCommand& command) { return is_vital_command(device, command, message); });
}

void DcmdHandler::handle(const std::string& id, const ReceivedMessage& message) {
    if (gate_.ignores(message)) {
        return;
    }
    const service::DevicePtr device = context_.api.device(id);
    std::vector<ReceivedCommand> commands = commands_in(message, id, device);
    // A stop waits for the messages ahead of it. So in a flood, each may cost only one job.
    if (is_flood(commands.size()) && commands.size() > 1) {
        const auto may_wait = [&](const ReceivedCommand& command) {
            return !is_vital_command(device, command, message);
        };
        if (std::erase_if(commands, may_wait) > 0) {
            commands.push_back(
                {.device = id, .refusal = Error(ErrorCode::busy, "too many commands arrive")});
        }
    }
    for (const ReceivedCommand& command : commands) {
        context_.api.submit(gate_.request_for(command, message), [](const Job&) {});
    }
}

bool DcmdHandler::is_flood(std::size_t commands) {
    constexpr std::size_t most_in_a_second = 100;
    if (const Instant now = context_.loop.now(); now >= counted_since_ + std::chrono::seconds(1)) {
        counted_since_ = now;
        counted_ = 0;
    }
    counted_ += commands;
    return counted_ > most_in_a_second;
}

} // namespace busbar::mqtt::sparkplug
