#pragma once

#include <set>

#include "mqtt/formats/busbar/result_publisher.hpp"
#include "service/api.hpp"

namespace busbar::mqtt {

/// Whoever publishes on the broker, to the service.
service::Caller caller(const Settings& settings);

/// Turns messages on `command` topics into jobs, and reports on them. The Asio thread only.
class CommandHandler {
public:
    CommandHandler(const Settings& settings, const Topics& topics, service::Api& api,
                   ReplyQueue& answers, ResultPublisher& results)
        : settings_(settings), topics_(topics), api_(api), answers_(answers), results_(results) {}

    void handle(const RequestTopic& address, const ReceivedMessage& message, Duration waited);

private:
    bool is_new_retained(const ReceivedMessage& message);
    service::Api::JobHandler reporter(ReplyTo reply_to, bool with_progress);

    const Settings& settings_;
    const Topics& topics_;
    service::Api& api_;
    ReplyQueue& answers_;
    ResultPublisher& results_;
    std::set<std::size_t> retained_seen_;
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt
