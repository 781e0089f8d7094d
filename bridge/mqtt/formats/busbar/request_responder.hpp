#pragma once

#include "mqtt/formats/busbar/result_publisher.hpp"
#include "service/api.hpp"

namespace busbar::mqtt {

/// Serves the `request` topics, which give a site without HTTP the rest of the API: `group`,
/// `events`, `job` and `cancel`. The Asio thread only. Destroy it only when it is `idle`.
class RequestResponder {
public:
    RequestResponder(async::EventLoop loop, const Settings& settings, const Topics& topics,
                     service::Api& api, ReplyQueue& answers, ResultPublisher& results);

    void handle(const RequestTopic& address, const ReceivedMessage& message);
    bool idle() const { return in_progress_ == 0; }

    /// What a request comes to.
    struct RequestReply {
        Json result;
        std::optional<Error> error;
        std::optional<Job> job; ///< To be published on `result` again, from `first_part`.
        std::size_t first_part = 1;
    };

private:
    Task<> serve(RequestTopic address, ReplyTo reply_to, Task<RequestReply> answer);
    void reply(const RequestTopic& address, const ReplyTo& reply_to, const RequestReply& outcome);

    async::EventLoop loop_;
    const Settings& settings_;
    const Topics& topics_;
    service::Api& api_;
    ReplyQueue& answers_;
    ResultPublisher& results_;
    int in_progress_ = 0;
};

} // namespace busbar::mqtt
