#include "delivery/sender.hpp"

#include <algorithm>
#include <utility>

#include <asio/io_context.hpp>
#include <asio/post.hpp>

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

/// Mosquitto's Receive Maximum. Paho stalls for a second whenever it reaches a broker's.
constexpr std::size_t window = 20;
constexpr std::size_t background_window = 14;
constexpr std::size_t background_window_bytes = std::size_t{32} * 1024;

/// A report wakes the Asio thread, so only one QoS 0 message in so many asks for one. Paho writes
/// in order, so that marker speaks for those before it.
constexpr std::size_t marker_every = 64;
constexpr std::size_t most_markers = 4;

constexpr std::size_t packet_overhead = 16;

} // namespace

void Sender::add(MessageSource& source, Lane lane) {
    sources_.push_back({&source, lane});
}

void Sender::wake() {
    if (open_ && !std::exchange(awake_, true)) {
        asio::post(io_, lifetime_.guard([this] {
            awake_ = false;
            pump();
        }));
    }
}

void Sender::pump() {
    for (const auto& [source, lane] : sources_) {
        while (open_ && has_room(lane)) {
            auto message = source->next();
            if (!message) {
                break;
            }
            send(std::move(*message), lane);
        }
    }
}

bool Sender::has_room(Lane lane) const {
    const bool socket_keeps_up = flights_.size() - acknowledged_in_flight_ < most_markers;
    const bool window_open = acknowledged_in_flight_ < std::min(window, limits_.unacknowledged);
    switch (lane) {
    case Lane::urgent:
        return window_open;
    case Lane::unacknowledged:
        return socket_keeps_up;
    case Lane::background:
        return window_open && socket_keeps_up && !winding_down_ &&
               background_in_flight_ < background_window &&
               background_bytes_ < background_window_bytes;
    }
    return false;
}

void Sender::send(Message message, Lane lane) {
    const auto bytes = message.topic.size() + message.payload.size() + message.correlation.size() +
                       packet_overhead;
    if (bytes > limits_.packet_bytes) {
        report_refusal(message.topic, "it is larger than the broker allows");
        if (message.done) {
            message.done(SendResult::refused);
        }
        return;
    }
    if (message.qos == 0) {
        send_unacknowledged(std::move(message));
        return;
    }
    const auto ticket = new_ticket();
    flights_[ticket] = {lane, bytes, message.topic, std::move(message.done)};
    ++acknowledged_in_flight_;
    if (lane == Lane::background) {
        ++background_in_flight_;
        background_bytes_ += bytes;
    }
    open_ = link_.publish(std::move(message), ticket);
}

void Sender::send_unacknowledged(Message message) {
    SendId ticket = 0;
    if (++unmarked_ == marker_every) {
        unmarked_ = 0;
        ticket = new_ticket();
        flights_[ticket] = {.lane = Lane::unacknowledged, .bytes = 0};
    }
    open_ = link_.publish(std::move(message), ticket);
}

SendId Sender::new_ticket() {
    last_ticket_ = std::max<SendId>(last_ticket_ + 1, 1);
    return last_ticket_;
}

void Sender::on_delivered(SendId ticket, SendResult delivery) {
    if (delivery != SendResult::lost) {
        settle(ticket, delivery);
    } else if (flights_.contains(ticket)) {
        open_ = false; // `on_closed` follows, and settles them all.
    }
}

void Sender::settle(SendId ticket, SendResult delivery) {
    auto entry = flights_.extract(ticket);
    if (entry.empty()) {
        return;
    }
    const auto& flight = entry.mapped();
    acknowledged_in_flight_ -= flight.lane == Lane::unacknowledged ? 0 : 1;
    if (flight.lane == Lane::background) {
        --background_in_flight_;
        background_bytes_ -= flight.bytes;
    }
    if (delivery == SendResult::refused) {
        report_refusal(flight.topic, "check the broker's access rules and quotas");
    }
    if (flight.done) {
        flight.done(delivery);
    }
    wake();
}

void Sender::report_refusal(const std::string& topic, std::string_view why) {
    if (!std::exchange(refusal_reported_, true)) {
        log::warning("the broker does not take the message on {}: {}", topic, why);
    }
}

bool Sender::idle() const {
    return acknowledged_in_flight_ == background_in_flight_ &&
           std::ranges::none_of(sources_, [](const Entry& entry) {
               return entry.lane != Lane::background && entry.source->busy();
           });
}

void Sender::on_opened(BrokerLimits limits) {
    limits_ = limits;
    open_ = true;
    refusal_reported_ = false;
    for (const auto& entry : sources_) {
        entry.source->on_opened();
    }
    pump();
}

void Sender::on_closed() {
    open_ = false;
    // The newest first, so that a queue which takes each back at its head keeps its order.
    while (!flights_.empty()) {
        settle(flights_.rbegin()->first, SendResult::lost);
    }
    for (const auto& entry : sources_) {
        entry.source->on_closed();
    }
}

} // namespace busbar::mqtt
