#pragma once

#include <set>

#include "mqtt/formats/busbar/result_publisher.hpp"
#include "mqtt/formats/commands/command_gate.hpp"
#include "support/async/timer.hpp"

namespace busbar::mqtt {

/// Whether the message is a valid command that may not wait. Any thread may call it.
bool is_vital_command(const service::DevicePtr& device, const RequestTopic& topic,
                      const ReceivedMessage& message, const Topics& topics);

/// Turns messages on `command` topics into jobs, and publishes their progress and results.
class CommandHandler {
public:
    CommandHandler(const FormatContext& context, const Topics& topics, ReplyQueue& replies,
                   ResultPublisher& results)
        : context_(context), topics_(topics), replies_(replies), results_(results) {
        resume_jobs();
        // A job from just before a reload may not have been recorded yet.
        resume_timer_.start(std::chrono::seconds(15));
    }

    void handle(const RequestTopic& topic, const ReceivedMessage& message);

private:
    /// Finds the callers who have no result yet, because of a reload or a crash.
    void resume_jobs();
    void forget_caller(const std::string& job);
    service::Api::JobHandler job_handler(ReplyTo reply_to, bool with_progress, bool is_noted);

    const FormatContext& context_;
    const Topics& topics_;
    ReplyQueue& replies_;
    ResultPublisher& results_;
    CommandGate gate_{context_};
    std::set<std::string> followed_; ///< The noted jobs whose results this handler will send.
    async::Timer resume_timer_{context_.loop, [this] { resume_jobs(); }};
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt
