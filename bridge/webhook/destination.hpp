#pragma once

#include <memory>

#include "delivery/destination.hpp"
#include "store/store.hpp"
#include "support/async/backoff.hpp"
#include "support/async/lifetime.hpp"
#include "support/async/signal.hpp"
#include "webhook/client.hpp"
#include "webhook/settings.hpp"

namespace busbar::webhook {

/// Posts the events of its outbox, oldest first and one at a time, each until it is accepted.
///
/// A status does not tell whether the event or the config is wrong: Telegram and Pushover answer
/// 400 to a wrong chat or token. So an event is given up only if the receiver keeps refusing it,
/// both before and after it has accepted a later event.
class Destination final : public delivery::Destination {
public:
    /// The Api and the store must outlive it.
    Destination(async::EventLoop loop, Settings settings, std::unique_ptr<Client> client,
                const service::Api& api, store::Store& store);

    void start() override;
    Task<> stop() override;
    service::DestinationStatus status() const override;
    void on_event(const Event& event) override;

private:
    /// The oldest event in the outbox, and how often in a row it has been refused.
    struct Refusals {
        std::int64_t event = 0;
        int count = 0;
    };

    Task<> run();
    Task<> wait_for_events();
    Task<> deliver(const Event& event);
    Task<bool> try_later_events(std::int64_t after);
    void finish(const Event& event);

    Task<std::optional<Event>> next_event(std::int64_t after);
    Task<Reply> post(const Event& event);
    void send(std::optional<Request> request);
    Task<> pause_until(Instant end, bool ends_at_new_event = false);
    Task<> wait_for(async::Signal::Condition done);
    void set_problem(const std::string& problem);

    async::EventLoop loop_;
    const Settings settings_;
    const store::Outbox outbox_ = settings_.outbox();
    std::unique_ptr<Client> client_;
    const service::Api& api_;
    store::Store& store_;

    std::int64_t finished_up_to_ = 0;
    Refusals refusals_;
    std::int64_t tried_up_to_ = 0;    ///< The newest event that was tried out of turn.
    std::int64_t accepted_early_ = 0; ///< The newest event that was accepted out of turn.

    async::Backoff backoff_;
    Instant next_request_{};                ///< Set by `max_rate` and `Retry-After`.
    Instant last_request_ = Instant::max(); ///< Set by `stop`.
    std::string problem_ = "not connected yet";

    std::optional<Reply> reply_;
    bool outbox_read_ = false;
    bool new_event_ = false;
    bool running_ = false;
    bool stopping_ = false;
    bool abandoned_ = false; ///< The time for stopping is over.
    async::Signal changed_{loop_};
    async::Lifetime lifetime_;
};

} // namespace busbar::webhook
