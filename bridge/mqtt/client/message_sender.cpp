#include "mqtt/client/message_sender.hpp"

namespace busbar::mqtt {

void MessageSender::on_connected(BrokerLimits limits) {
    max_packet_bytes_ = limits.packet_bytes;
    Sender::on_connected(limits.receive_maximum);
}

void MessageSender::send(Message message) {
    constexpr std::size_t header_bytes = 16;
    const auto bytes =
        header_bytes + message.topic.size() + message.payload.size() + message.correlation.size();
    if (bytes > max_packet_bytes_) {
        log_refusal(message.topic, "it is larger than the broker allows");
        if (message.done) {
            message.done(SendResult::refused);
        }
        return;
    }
    const SendId id = message.qos == 0 ? track_unacknowledged()
                                       : track(message.topic, bytes, std::move(message.done));
    if (!client_.publish(std::move(message), id)) {
        on_send_failed();
    }
}

} // namespace busbar::mqtt
