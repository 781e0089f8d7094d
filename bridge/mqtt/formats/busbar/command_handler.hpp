#pragma once

#include <set>

#include "mqtt/formats/busbar/result_publisher.hpp"
#include "service/api.hpp"

namespace busbar::mqtt {

/// Whoever publishes on the broker, to the service.
service::Caller caller(const Settings& settings);

/// Turns messages on `command` topics into jobs, and reports on them. The Asio thread only.
class Commands {
public:
    Commands(const Settings& settings, const Topics& topics, service::Api& api, Answers& answers,
             Results& results)
        : settings_(settings), topics_(topics), api_(api), answers_(answers), results_(results) {}

    void handle(const Address& address, const Incoming& message, Duration waited);

private:
    bool is_new_retained(const Incoming& message);
    service::Api::JobHandler reporter(Asker asker, bool with_progress);

    const Settings& settings_;
    const Topics& topics_;
    service::Api& api_;
    Answers& answers_;
    Results& results_;
    std::set<std::size_t> retained_seen_;
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt
