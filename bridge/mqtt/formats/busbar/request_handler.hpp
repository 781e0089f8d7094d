#pragma once

#include "mqtt/formats/busbar/result_publisher.hpp"
#include "service/api.hpp"

namespace busbar::mqtt {

/// Serves the `request` topics, which give a site without HTTP the rest of the API: `group`,
/// `events`, `job` and `cancel`. The Asio thread only. Destroy it only when it is `idle`.
class Requests {
public:
    Requests(async::EventLoop loop, const Settings& settings, const Topics& topics,
             service::Api& api, Answers& answers, Results& results);

    void handle(const Address& address, const Incoming& message);
    bool idle() const { return in_progress_ == 0; }

    /// What a request comes to.
    struct Outcome {
        Json result;
        std::optional<Error> error;
        std::optional<Job> job; ///< To be published on `result` again, from `first_part`.
        std::size_t first_part = 1;
    };

private:
    Task<> serve(Address address, Asker asker, Task<Outcome> answer);
    void reply(const Address& address, const Asker& asker, const Outcome& outcome);

    async::EventLoop loop_;
    const Settings& settings_;
    const Topics& topics_;
    service::Api& api_;
    Answers& answers_;
    Results& results_;
    int in_progress_ = 0;
};

} // namespace busbar::mqtt
