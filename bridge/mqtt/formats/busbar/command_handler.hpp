#pragma once

#include <set>

#include "mqtt/formats/busbar/result_publisher.hpp"
#include "mqtt/formats/format.hpp"
#include "mqtt/formats/stall_detector.hpp"

namespace busbar::mqtt {

/// Turns messages on `command` topics into jobs, and publishes their progress and results.
class CommandHandler {
public:
    CommandHandler(const FormatContext& context, const Topics& topics, ReplyQueue& replies,
                   ResultPublisher& results)
        : context_(context), topics_(topics), replies_(replies), results_(results),
          stalls_(context.loop) {}

    void handle(const RequestTopic& topic, const ReceivedMessage& message);

private:
    bool is_new_retained(const ReceivedMessage& message);
    service::Api::JobHandler job_handler(ReplyTo reply_to, bool with_progress);

    const FormatContext& context_;
    const Topics& topics_;
    ReplyQueue& replies_;
    ResultPublisher& results_;
    StallDetector stalls_;
    std::set<std::size_t> retained_seen_;
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt
