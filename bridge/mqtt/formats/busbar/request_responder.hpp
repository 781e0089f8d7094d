#pragma once

#include "mqtt/formats/busbar/result_publisher.hpp"
#include "mqtt/formats/format.hpp"
#include "support/async/signal.hpp"

namespace busbar::mqtt {

struct RequestReply {
    Json result;
    std::optional<Error> error;
    std::optional<Job> job; ///< This job is published on `result` again, from `first_part`.
    std::size_t first_part = 1;
    bool reveal = false;
};

/// Serves the `request` topics, which give a site without HTTP the rest of the API: `group`,
/// `events`, `job` and `cancel`.
class RequestResponder {
public:
    RequestResponder(const FormatContext& context, const Topics& topics, ReplyQueue& replies,
                     ResultPublisher& results)
        : context_(context), topics_(topics), replies_(replies), results_(results),
          finished_(context.loop) {}

    void handle(const RequestTopic& topic, const ReceivedMessage& message);
    /// A request in progress refers to this object, so wait before destroying it.
    Task<> wait_until_idle();

private:
    std::size_t max_result_bytes(const RequestTopic& topic, const ReplyTo& reply_to) const;
    Task<> serve(RequestTopic topic, ReplyTo reply_to, Task<RequestReply> task);
    void reply(const RequestTopic& topic, const ReplyTo& reply_to, const RequestReply& answer);

    const FormatContext& context_;
    const Topics& topics_;
    ReplyQueue& replies_;
    ResultPublisher& results_;
    int in_progress_ = 0;
    async::Signal finished_;
};

} // namespace busbar::mqtt
