#pragma once

#include <limits>
#include <vector>

#include "mqtt/client/client_settings.hpp"
#include "mqtt/client/message.hpp"
#include "support/async/task.hpp"

namespace busbar::mqtt {

struct Subscription {
    std::string filter;
    /// With MQTT 5, a message keeps its retain flag even if we are subscribed when it is published.
    bool retain_as_published = false;
    /// The bridge works without it, and needs none of its own new messages.
    bool optional = false;
    /// The retained messages are large, and not wanted. MQTT 3.1.1 cannot leave them out, so there
    /// the subscription is left out if an earlier one has brought a retained message.
    bool without_retained = false;
    int qos = 1;
};

enum class Importance { none, usual, vital };

/// Makes the payload of a will that belongs to one session. The client's own thread calls it before
/// each attempt to connect, with the number of CONNECT packets that it has sent so far.
using SessionWill = std::function<std::string(std::uint64_t earlier_connects)>;

/// What the client sends to the broker at the start of each connection.
struct ConnectOptions {
    ClientSettings settings;
    Message will; ///< None if its topic is empty.
    std::vector<Subscription> subscriptions;
    /// Any thread may call it. A flood of usual messages never makes the client drop a vital one.
    std::function<Importance(const ReceivedMessage&)> importance;
    /// If it is set, the will is also published when the client itself ends a connection.
    SessionWill session_will;
};

/// The limits that an MQTT 5 broker announces.
struct BrokerLimits {
    std::size_t receive_maximum = std::numeric_limits<std::size_t>::max();
    std::size_t packet_bytes = std::numeric_limits<std::size_t>::max();
    int qos = 2;
    bool retain = true;
};

class ClientListener {
public:
    virtual ~ClientListener() = default;

    virtual void on_connected(BrokerLimits limits) = 0;
    /// The connection has ended, or an attempt to connect has failed.
    virtual void on_disconnected() = 0;
    /// Why there is no connection. It holds no secret.
    virtual void on_problem(std::string problem) = 0;
    virtual void on_message(ReceivedMessage message) = 0;
    /// A QoS 0 message counts as acknowledged when it has been written to the socket.
    virtual void on_result(SendId id, SendResult result) = 0;
};

/// Keeps a clean session with a broker, and reconnects by itself. The Asio thread only.
class BrokerClient {
public:
    virtual ~BrokerClient() = default;

    /// Call it once. The listener is called on the Asio thread until the client is destroyed, but
    /// never from within a call to the client.
    virtual void start(ConnectOptions options, ClientListener& listener) = 0;
    /// Disconnects so that the broker drops the will, unless that is a session will. Returns by the
    /// deadline in any case.
    virtual Task<> stop(Instant deadline) = 0;
    /// Returns false if the connection is lost. Then `on_disconnected` follows.
    virtual bool publish(Message message, SendId id) = 0;
    /// Sends a packet that the broker must answer, and that no other client sees. The answer is
    /// reported as an acknowledgement. Returns false as `publish` does.
    virtual bool probe(SendId id) = 0;
    /// Ends the connection, and makes a new one.
    virtual void reconnect() = 0;
};

} // namespace busbar::mqtt
