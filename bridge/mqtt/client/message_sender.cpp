#include "mqtt/client/message_sender.hpp"

#include <algorithm>
#include <utility>

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

std::size_t bytes_around_payload(const Message& message) {
    constexpr std::size_t header_bytes = 16;
    return header_bytes + message.topic.size() + message.correlation.size();
}

} // namespace

void MessageSender::on_connected(BrokerLimits limits) {
    constexpr int breaks_that_mean_refusal = 2;
    if (std::exchange(qos_2_lost_, false) && !qos_2_works_ &&
        ++qos_2_breaks_ == breaks_that_mean_refusal) {
        log::warning("{} closes the connection at QoS 2, so Busbar uses QoS 1", receiver());
    }
    if (qos_2_breaks_ >= breaks_that_mean_refusal) {
        limits.qos = std::min(limits.qos, 1);
    }
    if (limits.qos == 0 && limits_.qos > 0) {
        log::warning("{} supports only QoS 0", receiver());
    }
    if (!limits.retain && limits_.retain) {
        log::warning("{} retains no messages, so a new subscriber gets only new messages",
                     receiver());
    }
    limits_ = limits;
    Sender::on_connected(limits.receive_maximum);
}

std::size_t MessageSender::payload_limit(const Message& message) const {
    return limits_.packet_bytes - std::min(limits_.packet_bytes, bytes_around_payload(message));
}

bool MessageSender::send(Message message) {
    const auto bytes = bytes_around_payload(message) + message.payload.size();
    auto verdict = quarantine().verdict(message.topic, bytes);
    if (bytes > limits_.packet_bytes) {
        log_refusal(message.topic, "it is larger than the broker allows");
        verdict = SendResult::refused;
    }
    if (verdict) {
        if (message.done) {
            message.done(*verdict);
        }
        return false;
    }
    const bool acknowledged = message.qos > 0 || cautious();
    message.qos =
        acknowledged ? std::min({std::max(message.qos, 1), message.highest_qos, limits_.qos}) : 0;
    message.retain = message.retain && limits_.retain;
    auto done =
        message.qos == 2 ? watching_qos_2(std::move(message.done)) : std::move(message.done);
    const SendId id = acknowledged ? track(message.topic, bytes, std::move(done))
                                   : track_unacknowledged(std::move(done));
    // Without QoS 1, the answer to a probe stands for the acknowledgement.
    const bool by_probe = acknowledged && message.qos == 0;
    if (!client_.publish(std::move(message), by_probe ? 0 : id)) {
        on_send_failed();
    } else if (by_probe) {
        send_probe(id);
    }
    return true;
}

delivery::SendHandler MessageSender::watching_qos_2(delivery::SendHandler done) {
    return [this, done = std::move(done)](SendResult result) {
        (result == SendResult::lost ? qos_2_lost_ : qos_2_works_) = true;
        if (done) {
            done(result);
        }
    };
}

void MessageSender::send_probe(SendId id) {
    if (!client_.probe(id)) {
        on_send_failed();
    }
}

void MessageSender::on_unexplained_breaks() {
    log::warning("{} keeps closing the connection, although no message is on its way. The "
                 "likely cause is another bridge with the same name, as on a cloned image: both "
                 "would use the client id '{}'. Give each bridge its own name",
                 receiver(), settings_.client_id);
}

} // namespace busbar::mqtt
