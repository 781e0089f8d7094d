#pragma once

#include "delivery/sender.hpp"
#include "mqtt/client/broker_client.hpp"

namespace busbar::mqtt {

/// The flow control of MQTT: it keeps to the broker's Receive Maximum and packet size.
class MessageSender final : public delivery::Sender {
public:
    MessageSender(async::EventLoop loop, BrokerClient& client) : Sender(loop), client_(client) {}

    void on_connected(BrokerLimits limits);
    /// Only a source may call it, as the last step of `send_next`.
    void send(Message message);

private:
    BrokerClient& client_;
    std::size_t max_packet_bytes_ = 0;
};

} // namespace busbar::mqtt
