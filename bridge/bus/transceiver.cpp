#include "bus/transceiver.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;
using modbus::Framing;
using ReplyState = Receiver::ReplyState;

/// USB adapters deliver a frame in pieces up to 16 ms apart. A longer pause ends the frame.
constexpr Duration longest_pause_in_frame = 25ms;
/// How long the other devices stay in doubt after a device has fallen silent.
constexpr Duration doubt_period = 2s;
/// For this many timeouts, a reply that did not arrive may still come.
constexpr int overdue_timeouts = 60;

} // namespace

Duration frame_time(const modbus::Endpoint& endpoint, std::size_t pdu_size) {
    return endpoint.character_time() *
           static_cast<int>(modbus::frame_size(endpoint.framing, pdu_size));
}

Transceiver::Transceiver(const Settings& settings, std::shared_ptr<modbus::Link> link)
    : settings_(settings), link_(std::move(link)), monitor_(settings.endpoint, link_->now()),
      supervisor_(settings, *link_, monitor_),
      receiver_(settings, link_->received().bytes, monitor_, histories_) {}

void Transceiver::process_idle_input() {
    if (settings_.endpoint.is_serial()) {
        link_->read_available();
    }
    if (!link_->received().bytes.empty()) {
        receiver_.process_received(link_->now());
    }
    check_link();
}

void Transceiver::check_link() {
    if (receiver_.take_sync_loss()) {
        supervisor_.drop("what it sends is not Modbus TCP");
    }
    supervisor_.drop_if_failed();
}

Duration Transceiver::silence() const {
    return std::max(settings_.endpoint.silence(), settings_.gap);
}

Instant Transceiver::free_at() const {
    const bool receiving = settings_.endpoint.framing != Framing::mbap && receiver_.in_mid_frame();
    return std::max(link_->received().last_byte_at, busy_until_) +
           std::max(silence(), receiving ? longest_pause_in_frame : Duration());
}

Instant Transceiver::device_free_at(const QueuedRequest& queued) const {
    const auto history = histories_.find(queued.unit_id);
    if (settings_.endpoint.framing == Framing::mbap || history == histories_.end()) {
        return {};
    }
    return history->second.free_at(queued.request.pdu,
                                   queued.attempts > 0 || queued.scheduling.probe);
}

Priority Transceiver::present_priority(const QueuedRequest& queued) const {
    const Priority own = queued.scheduling.priority;
    const auto history = histories_.find(queued.unit_id);
    if (history == histories_.end() || !history->second.silent()) {
        return own;
    }
    if (own == Priority::vital_status || own == Priority::status || own == Priority::poll) {
        return Priority::uncertain;
    }
    return own == Priority::uncertain ? Priority::probe : own;
}

Task<Receiver::AttemptResult> Transceiver::attempt(QueuedRequest& queued,
                                                   const RequestQueue& waiting) {
    AttemptTiming timing = send(queued);
    bool is_final_check = false;
    while (link_->received().failure.empty()) {
        const Instant until =
            std::min(stop_deadline_, wait_until(queued, timing, !waiting.empty()));
        if (link_->now() < until) {
            is_final_check = false;
            co_await link_->wait(until);
        } else if (until == Instant() || std::exchange(is_final_check, true)) {
            break;
        } else {
            link_->read_available(); // A busy thread must not turn a timely reply into a timeout.
        }
        receiver_.process_received(link_->received().last_byte_at);
    }
    const Instant now = link_->now();
    Receiver::AttemptResult result = receiver_.finish(now);
    queued.bus_time += now - timing.sent;
    monitor_.record_busy_time(now - timing.sent + silence(), now);
    if (result.fault == Fault::none) {
        check_duplicate(queued, timing, result);
    } else {
        record_failure(queued, timing, result);
    }
    if (timing.overlaps || (result.fault != Fault::none && !result.maybe_duplicate)) {
        // Expect a late reply until three timeouts after the request. Expect it for longer if the
        // device may be as slow again as it has just been.
        histories_[queued.unit_id].expect_late_replies(
            std::max(now + queued.bus_time + settings_.timeout,
                     timing.first_byte_deadline + 2 * settings_.timeout + timing.reply_time));
    }
    check_link();
    co_return result;
}

Transceiver::AttemptTiming Transceiver::send(QueuedRequest& queued) {
    const modbus::Endpoint& endpoint = settings_.endpoint;
    const modbus::Pdu& request = queued.request.pdu;
    const modbus::FrameHeader header{queued.unit_id, ++transaction_id_};
    modbus::encode_frame(frame_, endpoint.framing, header, request);
    supervisor_.on_request();
    link_->send(frame_);

    AttemptTiming timing{.sent = link_->now()};
    if (endpoint.framing != Framing::mbap) {
        receiver_.discard(timing.sent);
    }
    receiver_.expect({header, request, frame_, queued.attempts > 0});
    monitor_.sent(queued.unit_id, frame_, queued.request.secret, timing.sent);
    timing.transmitted = timing.sent + frame_time(endpoint, request.size());
    timing.first_byte_deadline = timing.transmitted + settings_.timeout + queued.request.extra_time;
    timing.reply_time =
        frame_time(endpoint, modbus::reply_size(request).value_or(modbus::max_pdu_size / 2));

    DeviceHistory& history = histories_[queued.unit_id];
    if (queued.attempts++ == 0) {
        history.on_first_attempt(timing.sent);
    }
    timing.overlaps = history.free_at(request, false) > timing.sent;
    if (const auto timeout = short_timeout(queued, timing.sent)) {
        timing.early_deadline = std::max(
            timing.transmitted + longest_pause_in_frame,
            std::min(timing.transmitted + *timeout, timing.sent + max_probe_time - silence()));
    }
    return timing;
}

/// A device in doubt gets a short first attempt, and the full timeout for its retry. So a living
/// device does not wait a whole timeout for each of its dead neighbours.
std::optional<Duration> Transceiver::short_timeout(const QueuedRequest& queued, Instant now) {
    DeviceHistory& history = histories_[queued.unit_id];
    if (queued.scheduling.probe) {
        return history.start_probe();
    }
    const bool in_doubt =
        now < doubt_ends_ && !history.silent() && history.last_answered() < doubt_began_;
    const bool has_retry = queued.request.repeatable && settings_.retries > 0 &&
                           queued.attempts == 1 && modbus::only_reads(queued.request.pdu.front());
    // A longer timeout says that a gateway or a device needs the time.
    const bool may_be_slow = settings_.timeout > Settings::default_timeout ||
                             queued.request.extra_time > Duration::zero();
    if (!in_doubt || !has_retry || may_be_slow) {
        return std::nullopt;
    }
    return history.last_answered() == Instant() ? settings_.timeout / 4
                                                : 2 * history.latency() + longest_pause_in_frame;
}

/// Until when to wait for more bytes. Returns the clock's epoch if the wait is over.
Instant Transceiver::wait_until(const QueuedRequest& queued, AttemptTiming& timing,
                                bool others_wait) {
    const Instant last_byte_at = link_->received().last_byte_at;
    const ReplyState reply_state = receiver_.reply_state(last_byte_at);
    if (reply_state == ReplyState::nothing) {
        timing.first_byte_at.reset(); // It was an echo or a stray frame.
    } else if (!timing.first_byte_at) {
        timing.first_byte_at = last_byte_at;
    }
    // A device may pause between its characters.
    const Instant last_byte_deadline = timing.first_byte_deadline + 2 * timing.reply_time;
    switch (reply_state) {
    case ReplyState::nothing:
        return others_wait ? std::min(timing.first_byte_deadline,
                                      timing.early_deadline.value_or(last_byte_deadline))
                           : timing.first_byte_deadline;
    case ReplyState::arriving:
        return std::clamp(last_byte_at + 2 * longest_pause_in_frame + timing.reply_time,
                          timing.first_byte_deadline, last_byte_deadline);
    case ReplyState::damaged:
        return std::min(last_byte_deadline, last_byte_at + 2 * longest_pause_in_frame);
    case ReplyState::maybe_duplicate:
    case ReplyState::maybe_overdue:
        return std::min(last_byte_deadline + longest_pause_in_frame,
                        last_byte_at + wait_for_second_reply(queued, reply_state));
    case ReplyState::complete:
        break;
    }
    return {};
}

/// How long to listen for the true reply, after a frame that may belong to another request.
Duration Transceiver::wait_for_second_reply(const QueuedRequest& queued, ReplyState state) {
    const DeviceHistory& history = histories_[queued.unit_id];
    const Duration generous = 2 * history.latency() + settings_.timeout / 4;
    if (state == ReplyState::maybe_overdue) {
        return generous;
    }
    if (!queued.request.repeatable || history.sends_late_duplicates(link_->now())) {
        return settings_.timeout;
    }
    return queued.unconfirmed.empty() || history.equal_replies_are_usual()
               ? history.latency() + longest_pause_in_frame
               : generous;
}

/// A reply that may be a copy of the previous reply counts only after a second read.
void Transceiver::check_duplicate(QueuedRequest& queued, AttemptTiming& timing,
                                  Receiver::AttemptResult& result) {
    if (result.maybe_duplicate && queued.request.repeatable && queued.unconfirmed.empty()) {
        queued.unconfirmed = std::move(result.reply);
        queued.failure = describe_fault(queued, Fault::unsolicited);
        ++queued.uncounted_attempts;
        result.fault = Fault::unsolicited;
        return;
    }
    record_reply(queued, timing, result.reply);
    if (result.reply == queued.unconfirmed) {
        histories_[queued.unit_id].on_confirmed();
    } else if (!queued.unconfirmed.empty()) {
        // This may be the reply to the first read, so the reply to the second read may follow.
        record_no_reply(queued);
        timing.overlaps = true;
    }
}

void Transceiver::record_reply(const QueuedRequest& queued, const AttemptTiming& timing,
                               const modbus::Pdu& reply) {
    const Instant received_at = link_->received().last_byte_at;
    const Duration latency = timing.first_byte_at.value_or(received_at) - timing.transmitted;
    histories_[queued.unit_id].on_reply(queued.request.pdu, reply, std::max(latency, Duration()),
                                        received_at);
    monitor_.record_latency(received_at - timing.sent);
    if (settings_.endpoint.framing != Framing::mbap) {
        overdue(queued.unit_id).on_reply(queued.request);
    }
}

void Transceiver::record_no_reply(const QueuedRequest& queued) {
    histories_[queued.unit_id].on_no_reply(queued.request.pdu);
    if (settings_.endpoint.framing != Framing::mbap) {
        const Instant now = link_->now();
        overdue(queued.unit_id)
            .add(queued.request.pdu, now, now + overdue_timeouts * settings_.timeout);
    }
}

void Transceiver::record_silence(const QueuedRequest& queued, const AttemptTiming& timing) {
    DeviceHistory& history = histories_[queued.unit_id];
    if (!history.silent()) {
        const Instant now = link_->now();
        doubt_began_ = now >= timing.first_byte_deadline ? now : doubt_began_;
        doubt_ends_ = now + doubt_period;
    }
    history.on_silence();
}

void Transceiver::record_failure(QueuedRequest& queued, const AttemptTiming& timing,
                                 Receiver::AttemptResult& result) {
    const Instant now = link_->now();
    const bool silent = result.fault == Fault::timeout;
    busy_until_ = timing.transmitted;
    if (!link_->received().failure.empty()) {
        result.fault = Fault::link;
    } else if (silent && !queued.request.expects_reply && link_->delivered()) {
        result.fault = Fault::none;
        return;
    }
    if (silent || result.fault == Fault::link) {
        monitor_.received(queued.unit_id, {}, result.fault, now);
    }
    queued.failure = describe_fault(queued, result.fault);
    if (!result.device_replied) {
        record_no_reply(queued);
    }
    if (result.fault == Fault::timeout) {
        record_silence(queued, timing);
        result.cut_short = now < timing.first_byte_deadline && !queued.scheduling.probe;
    }
    if (!settings_.endpoint.is_serial() && !modbus::only_reads(queued.request.pdu.front())) {
        supervisor_.drop("a write got no reply, and must not be delivered late");
    } else if (link_->received().last_byte_at <= timing.sent && now >= timing.first_byte_deadline) {
        supervisor_.on_timeout();
    }
}

std::string Transceiver::describe_fault(const QueuedRequest& queued, Fault fault) const {
    const modbus::Endpoint& endpoint = settings_.endpoint;
    const std::string serial_settings =
        fmt::format("the baud rate and format ({} {})", endpoint.baud, to_string(endpoint.format));
    const int unit_id = queued.unit_id;
    switch (fault) {
    case Fault::link:
        return fmt::format("the link failed before unit id {} answered: {}", unit_id,
                           link_->received().failure);
    case Fault::echo:
        return "the adapter did not echo the request; if it never does, remove `echo`";
    case Fault::wrong_unit:
        return fmt::format("another device answered the request to unit id {}", unit_id);
    case Fault::mismatch:
        return fmt::format("the reply of unit id {} does not fit the request", unit_id);
    case Fault::unsolicited:
        return fmt::format("the reply of unit id {} may be a copy of its previous reply", unit_id);
    case Fault::timeout:
        break;
    default:
        return fmt::format("the reply of unit id {} was damaged; check {}", unit_id,
                           endpoint.framing == Framing::mbap
                               ? "that it speaks Modbus TCP, or try rtu+tcp://"
                               : serial_settings + ", the termination, and that no two devices "
                                                   "have this id");
    }
    std::string advice = "its power and its unit id";
    if (!monitor_.ever_answered() && endpoint.is_serial()) {
        advice = serial_settings + ", the unit id, and whether the wires A and B are swapped";
    } else if (!monitor_.ever_answered()) {
        advice = fmt::format("the unit id, and whether the other end needs {}://",
                             endpoint.framing == Framing::mbap ? "rtu+tcp" : "tcp");
    }
    return fmt::format("no answer from unit id {} within {}; check {}", unit_id,
                       to_string(settings_.timeout + queued.request.extra_time), advice);
}

} // namespace busbar::bus
