#include "delivery/sender.hpp"

#include <algorithm>
#include <utility>

#include <asio/io_context.hpp>
#include <asio/post.hpp>

#include "support/log.hpp"

namespace busbar::delivery {
namespace {

/// Mosquitto's Receive Maximum. Paho stalls for a second whenever it reaches a broker's limit.
constexpr std::size_t max_window = 20;
constexpr std::size_t background_window = 14;
constexpr std::size_t background_window_bytes = std::size_t{32} * 1024;

/// A report wakes the Asio thread, so few unacknowledged messages ask for one. They are the
/// markers. Messages are written in order, so a marker's report also covers the messages before it.
constexpr std::size_t marker_every = 64;
constexpr std::size_t max_markers = 4;

} // namespace

void Sender::add(MessageSource& source, Lane lane) {
    sources_.push_back({&source, lane});
}

void Sender::wake() {
    if (connected_ && !std::exchange(pump_posted_, true)) {
        // EventLoop::post would allocate a std::function, and this runs for most readings.
        asio::post(loop_.io(), lifetime_.guard([this] {
            pump_posted_ = false;
            pump();
        }));
    }
}

void Sender::pump() {
    for (const auto& [source, lane] : sources_) {
        current_lane_ = lane;
        while (connected_ && has_room(lane) && source->send_next()) {
        }
    }
    progress_.notify();
}

bool Sender::has_room(Lane lane) const {
    const bool socket_keeps_up = in_flight_.size() - window_used_ < max_markers;
    switch (lane) {
    case Lane::urgent:
        return window_used_ < window_;
    case Lane::unacknowledged:
        return socket_keeps_up;
    case Lane::background:
        return window_used_ < window_ && socket_keeps_up && !stopping_ &&
               background_used_ < background_window && background_bytes_ < background_window_bytes;
    }
    return false;
}

SendId Sender::track(std::string address, std::size_t bytes, SendHandler done) {
    ++window_used_;
    if (current_lane_ == Lane::background) {
        ++background_used_;
        background_bytes_ += bytes;
    }
    return add_in_flight({current_lane_, bytes, std::move(address), std::move(done)});
}

SendId Sender::track_unacknowledged() {
    sent_since_marker_ = (sent_since_marker_ + 1) % marker_every;
    return sent_since_marker_ == 0 ? add_in_flight({.lane = Lane::unacknowledged, .bytes = 0}) : 0;
}

SendId Sender::add_in_flight(InFlightMessage message) {
    last_id_ = std::max<SendId>(last_id_ + 1, 1);
    in_flight_[last_id_] = std::move(message);
    return last_id_;
}

void Sender::on_result(SendId id, SendResult result) {
    if (result != SendResult::lost) {
        finish(id, result);
    } else if (in_flight_.contains(id)) {
        on_send_failed();
    }
}

void Sender::finish(SendId id, SendResult result) {
    auto node = in_flight_.extract(id);
    if (node.empty()) {
        return;
    }
    const auto& message = node.mapped();
    window_used_ -= message.lane == Lane::unacknowledged ? 0 : 1;
    if (message.lane == Lane::background) {
        --background_used_;
        background_bytes_ -= message.bytes;
    }
    if (result == SendResult::refused) {
        log_refusal(message.address, "check the broker's access rules and quotas");
    }
    if (message.done) {
        message.done(result);
    }
    wake();
}

void Sender::log_refusal(const std::string& address, std::string_view reason) {
    if (!std::exchange(refusal_logged_, true)) {
        log::warning("the broker does not take the message on {}: {}", address, reason);
    }
}

bool Sender::idle() const {
    return window_used_ == background_used_ &&
           std::ranges::none_of(sources_, [](const SourceInLane& entry) {
               return entry.lane != Lane::background && entry.source->busy();
           });
}

Task<bool> Sender::drain(Instant deadline) {
    return progress_.until([this] { return !connected_ || idle(); }, deadline);
}

void Sender::on_connected(std::size_t receiver_window) {
    window_ = std::min(max_window, receiver_window);
    connected_ = true;
    refusal_logged_ = false;
    for (const auto& entry : sources_) {
        entry.source->on_connected();
    }
    pump();
}

void Sender::on_disconnected() {
    connected_ = false;
    // The newest is reported first, so a queue that puts each back at its front keeps its order.
    while (!in_flight_.empty()) {
        finish(in_flight_.rbegin()->first, SendResult::lost);
    }
    for (const auto& entry : sources_) {
        entry.source->on_disconnected();
    }
    progress_.notify();
}

} // namespace busbar::delivery
