#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <vector>

#include <mqtt/async_client.h>

#include "mqtt/client/broker_client.hpp"
#include "mqtt/client/broker_url.hpp"

namespace busbar::mqtt {

namespace paho = ::mqtt;

/// Says why a broker cannot be used, and what to try.
class ConnectFailure : public std::runtime_error {
    using runtime_error::runtime_error;
};

class WrongProtocolVersion : public ConnectFailure {
    using ConnectFailure::ConnectFailure;
};

/// The attempt ended before CONNECT was sent.
class BrokerNotReached : public ConnectFailure {
    using ConnectFailure::ConnectFailure;
};

/// The broker has a limit, and the options now keep to it. The next attempt can follow at once.
class OptionsLowered : public ConnectFailure {
    using ConnectFailure::ConnectFailure;
};

/// Some brokers close the connection for a version that they do not know.
class ClosedInHandshake : public ConnectFailure {
    using ConnectFailure::ConnectFailure;
};

/// One clean session with one broker. Only `publish` and `probe` are quick. The other functions and
/// the destructor may wait for the network or a name lookup, so the Asio thread must not call them.
class PahoConnection final : paho::iaction_listener {
public:
    /// Connects and subscribes. Throws ConnectFailure, also if `stop` is requested meanwhile.
    /// The listener gets the messages and results. It and `on_lost` are called on Paho's threads,
    /// while Paho holds its lock.
    PahoConnection(ConnectOptions& options, BrokerUrl url, ProtocolVersion version,
                   ClientListener& listener, const std::function<void()>& on_lost,
                   std::stop_token stop);

    BrokerLimits limits() const { return limits_; }
    bool is_open() const { return paho_.is_connected(); }
    /// A cluster refuses subscriptions while it elects a leader. Throws ConnectFailure.
    void retry_subscriptions();
    /// Returns false if the connection is lost.
    bool publish(Message message, SendId id);
    bool probe(SendId id);
    /// Drops each message from now on. Nobody could tell its age once the connection is given up.
    void stop_receiving();
    /// Sends DISCONNECT after the queued messages, so that the broker drops the will. A session
    /// will is published first.
    void disconnect();

private:
    void set_options(const ClientSettings& settings, const Message& will);
    void connect(ConnectOptions& options);
    void read_limits(const paho::properties& properties, ConnectOptions& options);
    void subscribe_all(std::vector<Subscription>& subscriptions);
    bool subscribe(const Subscription& subscription);
    void await(paho::token& token) const;

    void on_success(const paho::token& token) override { report(token, SendResult::acknowledged); }
    void on_failure(const paho::token& token) override { report(token, SendResult::lost); }
    void report(const paho::token& token, SendResult unless_refused);

    ClientListener& listener_;
    std::stop_token stop_;
    BrokerUrl url_;
    bool v5_;
    BrokerLimits limits_;
    std::string probe_filter_;
    std::optional<Message> session_will_;
    std::atomic<int> logged_reason_ = 0;
    std::atomic<bool> has_retained_ = false; ///< The broker has sent a retained message.
    std::mutex receiving_mutex_;
    bool receiving_ = true;
    std::vector<Subscription> refused_;
    paho::connect_options options_; ///< Paho's copies point into it.
    paho::async_client paho_;       ///< The last member, because its destructor runs callbacks.
};

} // namespace busbar::mqtt
