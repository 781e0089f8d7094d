#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <random>
#include <stop_token>

#include "mqtt/client/paho_connection.hpp"
#include "support/host_lookup.hpp"

namespace busbar::mqtt {

/// Keeps a connection to one of the brokers. It tries them in turn, with backoff, and logs why an
/// attempt fails. `run` needs a thread of its own. Any thread may call the other functions.
class Reconnector {
public:
    /// The listener is called on the thread of `run` and on Paho's threads.
    Reconnector(ConnectOptions options, std::shared_ptr<ClientListener> listener)
        : options_(std::move(options)), listener_(std::move(listener)) {}

    /// Returns after `stop`.
    void run();
    void stop() { stop_.request_stop(); }
    /// Returns false if there is no connection. Then no result is reported, and it reconnects.
    bool send(const std::function<bool(PahoConnection&)>& packet);
    void reconnect() { set_lost(true); }

private:
    struct BrokerNode {
        std::string url;
        ConnectOptions options; ///< Within the limits that this broker has shown.
        std::string last_error; ///< The same error is not logged twice in a row.
        bool supports_v5 = false;
        std::optional<HostLookup> lookup; ///< A slow one is left for the next attempt.
    };

    std::unique_ptr<PahoConnection> try_broker(BrokerNode& broker);
    std::unique_ptr<PahoConnection> negotiate(BrokerNode& broker);
    std::unique_ptr<PahoConnection> open(BrokerNode& broker, ProtocolVersion version);
    BrokerUrl look_up(BrokerNode& broker);
    void use(std::unique_ptr<PahoConnection> connection);
    void wait_until_closed(PahoConnection& connection);
    void wait_before_retry(Duration longest);
    void report(const std::string& problem);
    void set_lost(bool lost);
    bool stopping() const { return stop_.stop_requested(); }

    ConnectOptions options_;
    std::shared_ptr<ClientListener> listener_;
    std::uint64_t connects_ = 0; ///< The CONNECT packets that may have been sent.
    std::minstd_rand jitter_{std::random_device()()};

    std::stop_source stop_;
    std::mutex mutex_;
    std::condition_variable_any changed_;
    bool lost_ = false;

    /// Paho calls `set_lost` under the lock that `send` waits for, so two mutexes are needed.
    std::mutex connection_mutex_;
    PahoConnection* connection_ = nullptr;
};

} // namespace busbar::mqtt
