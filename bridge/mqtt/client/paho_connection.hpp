#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "mqtt/client/message.hpp"
#include "mqtt/settings.hpp"

namespace busbar::mqtt {

struct Subscription {
    std::string filter;
    /// Under MQTT 5, shows a retained message as such even when it arrives live.
    bool retain_as_published = false;
};

/// Who we are to any broker.
struct SessionOptions {
    Settings settings;
    std::string client_id;
    std::string will_topic;
    std::vector<Subscription> subscriptions;
};

/// What an MQTT 5 broker says that it takes.
struct BrokerLimits {
    std::size_t unacknowledged = std::numeric_limits<std::size_t>::max();
    std::size_t packet_bytes = std::numeric_limits<std::size_t>::max();
};

class ConnectFailure : public std::runtime_error {
public:
    enum class FailureCause {
        unreachable,
        hung_up, ///< In the handshake, as some brokers do on a version that they do not know.
        wrong_version,
        refused,
    };

    ConnectFailure(FailureCause kind, const std::string& message)
        : runtime_error(message), kind_(kind) {}

    FailureCause kind() const { return kind_; }

private:
    FailureCause kind_;
};

/// Names a message whose fate is to be reported; 0 asks for no report.
using SendId = std::uint32_t;

/// One clean session with one broker, through Paho. Only `publish` is quick: the rest, the
/// destructor too, may wait for the network or for a name lookup, so not on the Asio thread.
class PahoConnection {
public:
    /// Called on Paho's threads, with its lock held.
    struct Handlers {
        std::function<void(ReceivedMessage)> received;
        std::function<void(SendId, SendResult)> delivered;
        std::function<void()> lost;
    };

    /// Connects and subscribes, unless `abandoned` comes true. Throws ConnectFailure.
    PahoConnection(const SessionOptions& login, const std::string& url, ProtocolVersion version,
                   Handlers handlers, const std::function<bool()>& abandoned);
    ~PahoConnection();
    PahoConnection(const PahoConnection&) = delete;
    PahoConnection& operator=(const PahoConnection&) = delete;

    BrokerLimits limits() const;
    bool is_open() const;
    /// A cluster refuses subscriptions while it elects a leader. Throws ConnectFailure.
    void retry_subscriptions(const std::function<bool()>& abandoned);
    /// False if the connection is lost. QoS 0 is delivered when it is written to the socket.
    bool publish(Message message, SendId ticket);
    /// Says goodbye after what is queued, so that the broker drops the will.
    void disconnect();

    /// Call it before the first connection, while no other thread reads the environment.
    static void ignore_proxies();

private:
    class Client;
    std::unique_ptr<Client> client_;
    std::vector<Subscription> refused_;
};

} // namespace busbar::mqtt
