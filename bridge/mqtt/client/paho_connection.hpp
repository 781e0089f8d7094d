#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "mqtt/client/broker_client.hpp"

namespace busbar::mqtt {

enum class ConnectFailureCause {
    unreachable,
    closed, ///< During the handshake. Some brokers do that for a version that they do not know.
    wrong_version,
    refused,
};

class ConnectFailure : public std::runtime_error {
public:
    ConnectFailure(ConnectFailureCause cause, const std::string& message)
        : runtime_error(message), cause_(cause) {}

    ConnectFailureCause cause() const { return cause_; }

private:
    ConnectFailureCause cause_;
};

/// One clean session with one broker. Only `publish` is quick. The other functions and the
/// destructor may wait for the network or a name lookup, so the Asio thread must not call them.
class PahoConnection {
public:
    /// Connects and subscribes, unless `cancelled` returns true. Throws ConnectFailure.
    /// The listener gets the messages and results. It and `on_lost` are called on Paho's threads,
    /// while Paho holds its lock.
    PahoConnection(const ConnectOptions& options, const std::string& url, ProtocolVersion version,
                   ClientListener& listener, std::function<void()> on_lost,
                   const std::function<bool()>& cancelled);
    ~PahoConnection();
    PahoConnection(const PahoConnection&) = delete;
    PahoConnection& operator=(const PahoConnection&) = delete;

    BrokerLimits limits() const;
    bool is_open() const;
    /// A cluster refuses subscriptions while it elects a leader. Throws ConnectFailure.
    void retry_subscriptions(const std::function<bool()>& cancelled);
    /// Returns false if the connection is lost.
    bool publish(Message message, SendId id);
    /// Sends DISCONNECT after the queued messages, so that the broker drops the will.
    void disconnect();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
    std::vector<Subscription> refused_;
};

} // namespace busbar::mqtt
