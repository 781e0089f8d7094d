#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "bus/report.hpp"
#include "bus/scheduling.hpp"
#include "bus/settings.hpp"
#include "modbus/exchange.hpp"
#include "support/async/task.hpp"

namespace busbar::modbus {
class Link;
}

namespace busbar::bus {

/// Lends one line to its users, an exchange at a time. It opens the link when there is something
/// to send, and again whenever it was lost, and logs each new problem once.
/// The Asio thread only; destroy it before its io_context.
class Arbiter {
public:
    Arbiter(const asio::any_io_executor& executor, Settings settings);
    /// On a given link, which also tells the time.
    Arbiter(const asio::any_io_executor& executor, Settings settings,
            std::shared_ptr<modbus::Link> link);
    Arbiter(const Arbiter&) = delete;
    Arbiter& operator=(const Arbiter&) = delete;
    /// Stops as `stop` does, without waiting. Every suspended `exchange` still returns.
    ~Arbiter();

    /// Does not throw for what happens on the line. While the link is down it gives `not_sent`
    /// without delay, and the cause says what to try.
    Task<modbus::Reply> exchange(std::uint8_t unit, modbus::Request request, Scheduling turn = {});

    /// Ends the waiting requests that are cancelled, as `not_sent` unless a first try went out.
    void drop_cancelled();

    /// Refuses waiting and later requests as `not_sent`, gives the exchange in flight two seconds
    /// at most, and closes the link. When it returns, another arbiter can open the port.
    Task<> stop();

    const Settings& settings() const;
    /// `overloaded` is left to the caller, who knows what the polls ask for.
    Report report() const;
    /// Whether the adapter echoes requests, as configured or as heard.
    bool hears_echo() const;
    /// The last frames, oldest first.
    std::vector<TracedFrame> trace() const;

private:
    class Dispatcher;
    std::shared_ptr<Dispatcher> dispatcher_;
};

/// How long a request and its reply take the line, with both silences and a unit that answers at
/// once. Zero for Modbus TCP, whose speed is not known beforehand.
Duration wire_time(const Settings& settings, const modbus::Pdu& request);

} // namespace busbar::bus
