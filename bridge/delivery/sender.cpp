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
constexpr int live_turns_in_a_row = 3;

/// A report wakes the Asio thread, so few unacknowledged messages ask for one. They are the
/// markers. Messages are written in order, so a marker's report also covers the messages before it.
constexpr std::size_t marker_every = 64;
constexpr std::size_t max_markers = 4;

/// A probe after this many unacknowledged messages keeps few of them in memory.
constexpr std::size_t probe_every = 2 * marker_every;
constexpr std::size_t max_probes = 64;

/// How long an acknowledgement may follow the answer to a later question.
constexpr Duration overtaken_timeout = std::chrono::seconds(4);
/// A receiver that defers one source this often in a row does not want that address.
constexpr int pauses_that_mean_refusal = 6;
/// After this many short connections, one message goes at a time, to find the one that is to blame.
constexpr int breaks_before_search = 2;
constexpr Duration sound_connection = std::chrono::seconds(30);
constexpr Duration lag_memory = std::chrono::minutes(1);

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
    now_ = loop_.now();
    Instant resume_at = Instant::max();
    for (SourceInLane& entry : sources_) {
        while (send_in_turn(entry)) {
        }
        if (resume_time(entry) > now_) {
            resume_at = std::min(resume_at, resume_time(entry));
        }
    }
    if (resume_at != Instant::max()) {
        pause_timer_.cancel();
        pause_timer_.start(resume_at - now_);
    }
    // What no answer has confirmed by the disconnect is sent again after the restart.
    if (stopping_ && !unconfirmed_.empty() && probes_.empty()) {
        probe();
    }
    progress_.notify();
}

Instant Sender::resume_time(const SourceInLane& entry) const {
    // A clean disconnect drops the will, so the sign-off must not wait for a low rate.
    const bool signs_off = stopping_ && entry.lane == Lane::urgent;
    return std::max({entry.paused_until, throttle_.next_send(),
                     signs_off ? Instant() : throttle_.next_send_within_cap()});
}

bool Sender::send_from(SourceInLane& entry) {
    current_ = &entry;
    return connected_ && resume_time(entry) <= now_ && has_room(entry.lane) &&
           entry.source->send_next();
}

/// Live messages never run out on a slow connection, and would keep the background waiting for
/// ever.
bool Sender::send_in_turn(SourceInLane& entry) {
    const bool can_fill_window =
        entry.lane == Lane::live ||
        (entry.lane == Lane::unacknowledged && (cautious() || throttle_.is_capped()));
    if (!can_fill_window) {
        return send_from(entry);
    }
    const auto takes_turn = [this](SourceInLane& other) {
        return other.lane == Lane::background && send_from(other);
    };
    if (live_turns_ == live_turns_in_a_row && std::ranges::any_of(sources_, takes_turn)) {
        live_turns_ = 0;
    }
    const bool sent = send_from(entry);
    live_turns_ = std::min(live_turns_ + (sent ? 1 : 0), live_turns_in_a_row);
    return sent;
}

bool Sender::cautious() const {
    return breaks_ >= breaks_before_search || throttle_.slowed_recently(now_) ||
           quarantine_.has_suspects() || now_ < lagging_until_;
}

bool Sender::has_room(Lane lane) const {
    const bool window_open = in_flight_.size() < (breaks_ >= breaks_before_search ? 1 : window_);
    const bool socket_keeps_up = markers_.size() < max_markers;
    switch (lane) {
    case Lane::urgent:
    case Lane::live:
        return window_open;
    case Lane::unacknowledged:
        return socket_keeps_up && (window_open || !cautious());
    case Lane::background:
        return window_open && socket_keeps_up && !stopping_ &&
               background_used_ < background_window && background_bytes_ < background_window_bytes;
    }
    return false;
}

SendId Sender::next_id() {
    return last_id_ = std::max<SendId>(last_id_ + 1, 1);
}

SendId Sender::track(std::string address, std::size_t bytes, SendHandler done) {
    if (current_->lane == Lane::background) {
        ++background_used_;
        background_bytes_ += bytes;
    }
    const SendId id = next_id();
    in_flight_[id] = {{++sent_, now_},    current_,        bytes,
                      std::move(address), std::move(done), throttle_.on_sent(now_)};
    return id;
}

SendId Sender::track_unacknowledged(SendHandler done) {
    throttle_.on_sent(now_);
    if (++unacknowledged_sent_ % probe_every == 0) {
        probe();
    }
    if (done && probes_work()) {
        unconfirmed_.push_back({++sent_, std::move(done)});
    }
    return unacknowledged_sent_ % marker_every == 0 ? markers_.emplace_back(next_id()) : 0;
}

void Sender::probe_when_idle(bool enabled) {
    if (!std::exchange(probes_when_idle_, enabled) && enabled) {
        probe();
    }
}

void Sender::probe() {
    if (connected_ && probes_work()) {
        if (probes_.size() == max_probes) {
            probes_.erase(probes_.begin());
        }
        const SendId id = next_id();
        probes_[id] = {++sent_, loop_.now()};
        send_probe(id);
    }
}

Duration Sender::silence() const {
    return in_session_ && probes_when_idle_ && probes_work() ? loop_.now() - heard_at_
                                                             : Duration::zero();
}

void Sender::on_result(SendId id, SendResult result) {
    const auto message = in_flight_.find(id);
    const auto probe = probes_.extract(id);
    const bool is_marker = std::erase(markers_, id) > 0;
    if (message == in_flight_.end() && !probe && !is_marker) {
        return;
    }
    if (result == SendResult::lost) {
        on_send_failed();
    } else if (probe) {
        probe_answered_ = true;
        on_answer(probe.mapped());
    } else if (!is_marker) {
        const Question question = message->second.question;
        finish(id, result);
        on_answer(question);
    }
    wake();
}

void Sender::on_answer(Question question) {
    answered_ = true;
    heard_at_ = std::max(heard_at_, question.sent_at);
    report_unconfirmed(question.number, SendResult::acknowledged);
    for (auto& [id, message] : in_flight_) {
        if (message.question.number < question.number && message.deadline == Instant::max()) {
            message.deadline = loop_.now() + overtaken_timeout;
        }
    }
}

void Sender::report_unconfirmed(std::uint64_t before, SendResult result) {
    for (; !unconfirmed_.empty() && unconfirmed_.front().number < before;
         unconfirmed_.pop_front()) {
        unconfirmed_.front().done(result);
    }
}

void Sender::finish(SendId id, SendResult result) {
    const InFlightMessage message = std::move(in_flight_.extract(id).mapped());
    if (message.from->lane == Lane::background) {
        --background_used_;
        background_bytes_ -= message.bytes;
    }
    if (result == SendResult::acknowledged) {
        quarantine_.on_acknowledged(message.address, message.bytes);
        message.from->pauses = 0;
        message.from->backoff.reset();
    } else if (result == SendResult::refused) {
        log_refusal(message.address, "check the broker's access rules");
        quarantine_.refuse(message.address, loop_.now());
    } else if (result == SendResult::deferred) {
        on_deferred(message);
    }
    if (message.done) {
        message.done(result);
    }
}

void Sender::on_deferred(const InFlightMessage& message) {
    const Instant now = loop_.now();
    SourceInLane& source = *message.from;
    if (source.pauses >= pauses_that_mean_refusal ||
        quarantine_.is_suspect(message.address, message.bytes)) {
        log_refusal(message.address, "it is deferred each time");
        quarantine_.set_aside(message.address, now);
        source.paused_until = now + source.backoff.next();
    } else if (now >= source.paused_until) {
        source.paused_until = now + source.backoff.next();
        if (source.pauses++ == 0) {
            slow_down(message, "asks for fewer messages");
        }
    }
}

void Sender::slow_down(const InFlightMessage& message, std::string_view reason) {
    const Instant now = loop_.now();
    const bool is_news = !throttle_.slowed_recently(now);
    if (const auto limit = throttle_.slow_down(message.question.sent_at, message.rate, now);
        limit && is_news) {
        log::warning("{} {}, so Busbar slows down to {:.0f} messages a second", receiver_, reason,
                     *limit);
    }
    // A receiver that is overloaded drops these without a word.
    report_unconfirmed(sent_ + 1, SendResult::deferred);
}

void Sender::watch() {
    const Instant now = loop_.now();
    if (now >= connected_at_ + sound_connection) {
        breaks_ = 0;
        breaks_reported_ = false;
    }
    for (const auto& [id, message] : in_flight_) {
        const bool overtaken = now >= message.deadline;
        if (connected_ &&
            (overtaken || now >= std::max(message.question.sent_at, heard_at_) + answer_timeout_)) {
            log::warning("{} has not acknowledged the message on {}, so Busbar connects again",
                         receiver_, message.address);
            if (overtaken) {
                slow_down(message, "drops messages");
            }
            on_send_failed();
            reconnect();
        }
    }
    notice_lag(now);
    if (probes_when_idle_ || !unconfirmed_.empty() || !in_flight_.empty()) {
        probe();
    }
    if (quarantine_.release(now)) {
        std::ranges::for_each(sources_,
                              [](const SourceInLane& entry) { entry.source->on_retry(); });
    }
    wake();
    watch_timer_.start(probe_period);
}

void Sender::notice_lag(Instant now) {
    const auto is_overdue = [&](const auto& each) {
        return each.second.sent_at > heard_at_ && now >= each.second.sent_at + probe_period;
    };
    if (probe_answered_ && std::ranges::any_of(probes_, is_overdue)) {
        lagging_until_ = now + lag_memory;
    }
}

void Sender::log_refusal(const std::string& address, std::string_view reason) {
    if (!std::exchange(refusal_logged_, true)) {
        log::warning("{} does not take the message on {}: {}", receiver_, address, reason);
    }
}

bool Sender::idle() const {
    return in_flight_.size() == background_used_ && unconfirmed_.empty() &&
           std::ranges::none_of(sources_, [](const SourceInLane& entry) {
               return entry.lane != Lane::background && entry.source->busy();
           });
}

Task<bool> Sender::drain(Instant deadline) {
    return progress_.until([this] { return !connected_ || idle(); }, deadline);
}

void Sender::on_connected(std::size_t receiver_window) {
    window_ = std::min(max_window, receiver_window);
    in_session_ = connected_ = true;
    refusal_logged_ = answered_ = probe_answered_ = false;
    connected_at_ = heard_at_ = loop_.now();
    quarantine_.on_connected(connected_at_);
    watch_timer_.start(probe_period);
    probe(); // This shows whether the receiver answers probes at all.
    for (const auto& entry : sources_) {
        entry.source->on_connected();
    }
    pump();
}

void Sender::find_cause_of_break() {
    const bool searching = breaks_++ >= breaks_before_search;
    for (const auto& [id, message] : in_flight_) {
        if (searching || quarantine_.is_suspect(message.address, message.bytes)) {
            const bool large = quarantine_.blame(message.address, message.bytes, loop_.now());
            log::warning(
                "{} does not take the message on {}: the connection ends each time. "
                "{} set aside, and tried again later",
                receiver_, message.address,
                large ? fmt::format(
                            "It may limit the packet size, so messages of {} bytes or more are",
                            message.bytes)
                      : "Messages on that topic are");
            return;
        }
    }
    if (breaks_ == breaks_before_search || (searching && in_flight_.empty())) {
        quarantine_.forget_history();
    }
    if (!std::exchange(receiver_was_down_, false) && searching &&
        !std::exchange(breaks_reported_, true)) {
        on_unexplained_breaks();
    }
}

void Sender::start_over() {
    if (connected_) {
        starting_over_ = true;
        report_all_lost();
        reconnect();
    }
}

void Sender::report_all_lost() {
    connected_ = false;
    watch_timer_.cancel();
    probes_.clear();
    markers_.clear();
    report_unconfirmed(sent_ + 1, SendResult::lost);
    // The newest is reported first, so a queue that puts each back at its front keeps its order.
    while (!in_flight_.empty()) {
        finish(in_flight_.rbegin()->first, SendResult::lost);
    }
}

void Sender::on_disconnected() {
    if (!std::exchange(in_session_, false)) {
        // A receiver that cannot be reached explains the breaks before that.
        receiver_was_down_ = true;
    } else if (!std::exchange(starting_over_, false) && !stopping_) {
        find_cause_of_break();
    }
    report_all_lost();
    for (const auto& entry : sources_) {
        entry.source->on_disconnected();
    }
    progress_.notify();
}

} // namespace busbar::delivery
