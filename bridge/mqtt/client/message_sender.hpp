#pragma once

#include "delivery/sender.hpp"
#include "mqtt/client/broker_client.hpp"

namespace busbar::mqtt {

/// The flow control of MQTT: it keeps to the limits that the broker announces or shows.
class MessageSender final : public delivery::Sender {
public:
    MessageSender(async::EventLoop loop, BrokerClient& client, const ClientSettings& settings,
                  std::string receiver)
        : Sender(loop, 3 * settings.keep_alive, std::move(receiver)), client_(client),
          settings_(settings) {}

    void on_connected(BrokerLimits limits);
    /// Only a source may call it, as the last step of `send_next`. Returns false if the message is
    /// refused or set aside at once, so that nobody has seen it.
    bool send(Message message);
    /// The largest payload that the broker has announced to take in such a message.
    std::size_t payload_limit(const Message& message) const;

private:
    void send_probe(SendId id) override;
    void reconnect() override { client_.reconnect(); }
    void on_unexplained_breaks() override;
    delivery::SendHandler watching_qos_2(delivery::SendHandler done);

    BrokerClient& client_;
    const ClientSettings& settings_;
    BrokerLimits limits_;
    /// MQTT 3.1.1 has no way to announce a highest QoS, except to close the connection.
    bool qos_2_works_ = false;
    bool qos_2_lost_ = false;
    int qos_2_breaks_ = 0;
};

} // namespace busbar::mqtt
