#include "bus/transceiver.hpp"

#include <algorithm>

#include "bus/failure_text.hpp"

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
/// ASCII allows a second between two characters (Modbus over Serial Line 1.02, 2.5.2.1).
constexpr Duration longest_ascii_pause = 1100ms;
constexpr Duration longest_ascii_pauses_in_all = 5s;

AddressedRequest addressed(const QueuedRequest& queued) {
    return {queued.unit_id, queued.request.pdu};
}

bool is_write(const QueuedRequest& queued) {
    return !modbus::only_reads(queued.request.pdu.front());
}

bool is_urgent(const QueuedRequest& queued) {
    return queued.scheduling.priority <= Priority::vital_status;
}

} // namespace

Duration frame_time(const modbus::Endpoint& endpoint, std::size_t pdu_size) {
    return endpoint.character_time() *
           static_cast<int>(modbus::frame_size(endpoint.framing, pdu_size));
}

Transceiver::Transceiver(const Settings& settings, std::shared_ptr<modbus::Link> link)
    : settings_(settings), link_(std::move(link)),
      monitor_(settings.endpoint.framing, settings.trace_size, link_->now()),
      histories_(!settings.ignores_headers()), supervisor_(settings, *link_, monitor_),
      receiver_(settings, link_->received().bytes, monitor_, histories_, gateway_) {}

Learned Transceiver::learned() const {
    return {.gateway_timeout = gateway_.timeout(),
            .gateway_is_prompt = gateway_.is_prompt(),
            .closing = supervisor_.closing(),
            .echo = receiver_.echoes()};
}

Task<> Transceiver::open() {
    gateway_.on_new_connection();
    return supervisor_.open();
}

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
        supervisor_.drop("a Modbus TCP frame was not completed");
    }
    supervisor_.drop_if_failed();
}

Duration Transceiver::silence() const {
    return std::max({settings_.endpoint.silence(), settings_.gap, last_gap_});
}

Instant Transceiver::free_at(Duration gap) const {
    const bool receiving = settings_.endpoint.framing != Framing::mbap && receiver_.in_mid_frame();
    const Instant silent_at =
        std::max(link_->received().last_byte_at, busy_until_) +
        std::max({silence(), gap, receiving ? longest_pause_in_frame : Duration()});
    return std::max(silent_at, supervisor_.ready_at());
}

Instant Transceiver::device_free_at(const QueuedRequest& queued) {
    const Instant gateway_free_at =
        gateway_.free_at(histories_.device(queued.unit_id).answered_last_time(), link_->now());
    if (settings_.numbers_replies()) {
        return gateway_free_at;
    }
    const bool is_repeat = queued.attempts > 0 || queued.scheduling.probe;
    return std::max(gateway_free_at,
                    histories_.replies(queued.unit_id).free_at(addressed(queued), is_repeat));
}

std::optional<modbus::Pdu> Transceiver::barrier_for(const QueuedRequest& queued) {
    const Instant now = link_->now();
    // A stop that may be held up or lost is still better than no stop.
    const bool must_go =
        queued.scheduling.priority == Priority::vital && queued.unanswered_barriers > 0;
    const bool is_needed =
        is_write(queued)
            ? !must_go && (gateway_.may_hold_up(queued.unit_id, now) || supervisor_.needs_proof())
            : histories_.replies(queued.unit_id).overdue().needs_barrier(addressed(queued), now);
    return is_needed ? histories_.device(queued.unit_id).read_unlike(queued.request.pdu)
                     : std::nullopt;
}

void Transceiver::on_unanswered_barrier(const QueuedRequest& queued) {
    if (!is_write(queued)) {
        histories_.replies(queued.unit_id).overdue().on_unanswered_barrier();
    }
}

Priority Transceiver::present_priority(const QueuedRequest& queued) {
    const Priority own = queued.scheduling.priority;
    if (!histories_.device(queued.unit_id).silent()) {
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
        const Instant until = std::min(stop_deadline_, wait_until(queued, timing, waiting));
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
        histories_.replies(queued.unit_id)
            .expect_late_replies(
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
    last_gap_ = queued.request.gap;

    AttemptTiming timing{.sent = link_->now()};
    receiver_.discard(timing.sent);
    receiver_.expect({header, request, frame_, queued.attempts > 0});
    monitor_.sent(queued.unit_id, frame_, queued.request.secret, queued.scheduling.scanning,
                  timing.sent);
    timing.transmitted = timing.sent + frame_time(endpoint, request.size());
    const Duration least_wait = gateway_.least_wait(timing.sent);
    timing.timeout = std::max(settings_.timeout + queued.request.extra_time, least_wait);
    timing.first_byte_deadline = timing.transmitted + timing.timeout;
    timing.reply_time =
        frame_time(endpoint, modbus::reply_size(request).value_or(modbus::max_pdu_size / 2));

    ReplyHistory& history = histories_.replies(queued.unit_id);
    if (queued.attempts++ == 0) {
        history.on_first_attempt(timing.sent);
    }
    timing.overlaps = history.free_at(addressed(queued), false) > timing.sent;
    if (const auto timeout = short_timeout(queued, timing.sent)) {
        timing.early_deadline = std::max(
            timing.transmitted + std::max(longest_pause_in_frame, least_wait),
            std::min(timing.transmitted + *timeout, timing.sent + max_probe_time - silence()));
    }
    if (!endpoint.is_serial()) {
        timing.patience = patience_for(queued, timing.sent);
        gateway_.on_sent(header, histories_.device(queued.unit_id).answered_last_time(),
                         timing.sent);
    }
    return timing;
}

/// A device that may well be alive gets the time that its request may spend in a gateway.
Duration Transceiver::patience_for(const QueuedRequest& queued, Instant now) {
    const DeviceHistory& device = histories_.device(queued.unit_id);
    const bool guards_write = is_write(queued) || queued.is_barrier;
    if (guards_write && queued.unanswered_barriers == 0) {
        return gateway_.take_patience(true, true, now);
    }
    if (device.silent() || gateway_.is_prompt()) {
        return {};
    }
    return gateway_.take_patience(device.has_answered(), is_urgent(queued), now);
}

/// A device in doubt gets a short first attempt, and the full timeout for its retry. So a living
/// device does not wait a whole timeout for each of its dead neighbours.
std::optional<Duration> Transceiver::short_timeout(const QueuedRequest& queued, Instant now) {
    DeviceHistory& history = histories_.device(queued.unit_id);
    if (queued.scheduling.probe) {
        return history.start_probe();
    }
    const bool in_doubt =
        now < doubt_ends_ && !history.silent() && history.last_answered() < doubt_began_;
    const bool has_retry = queued.request.repeatable && settings_.retries > 0 &&
                           queued.attempts == 1 && !is_write(queued) && !queued.is_barrier;
    // A longer timeout says that a gateway or a device needs the time.
    const bool may_be_slow = settings_.timeout > Settings::default_timeout ||
                             queued.request.extra_time > Duration::zero();
    if (queued.scheduling.scanning) {
        return may_be_slow || history.has_answered() ? std::nullopt : std::optional(max_probe_time);
    }
    if (!in_doubt || !has_retry || may_be_slow) {
        return std::nullopt;
    }
    return history.last_answered() == Instant() ? settings_.timeout / 4
                                                : 2 * history.latency() + longest_pause_in_frame;
}

Instant Transceiver::first_byte_deadline(const QueuedRequest& queued, const AttemptTiming& timing,
                                         const RequestQueue& waiting) {
    // An urgent request to another living device measures the gateway just as well.
    const auto takes_over = [&](const QueuedRequest& other) {
        return is_urgent(other) && other.unit_id != queued.unit_id &&
               other.scheduling.priority <= queued.scheduling.priority &&
               !histories_.device(other.unit_id).silent();
    };
    if (timing.patience > Duration() &&
        (is_write(queued) || std::ranges::none_of(waiting.requests(), takes_over))) {
        return timing.first_byte_deadline + timing.patience;
    }
    return waiting.empty() ? timing.first_byte_deadline
                           : std::min(timing.first_byte_deadline,
                                      timing.early_deadline.value_or(Instant::max()));
}

/// Until when to wait for more bytes. Returns the clock's epoch if the wait is over.
Instant Transceiver::wait_until(const QueuedRequest& queued, AttemptTiming& timing,
                                const RequestQueue& waiting) {
    const Instant last_byte_at = link_->received().last_byte_at;
    const ReplyState reply_state = receiver_.reply_state(last_byte_at);
    if (reply_state == ReplyState::nothing) {
        timing.first_byte_at.reset(); // It was an echo or a stray frame.
    } else if (!timing.first_byte_at) {
        timing.first_byte_at = last_byte_at;
    }
    // A device may pause between its characters.
    const Instant last_byte_deadline =
        timing.first_byte_deadline + timing.patience + 2 * timing.reply_time;
    switch (reply_state) {
    case ReplyState::nothing:
        return first_byte_deadline(queued, timing, waiting);
    case ReplyState::arriving:
        if (receiver_.in_mid_ascii_reply()) {
            return std::clamp(last_byte_at + longest_ascii_pause, timing.first_byte_deadline,
                              last_byte_deadline + longest_ascii_pauses_in_all);
        }
        return std::clamp(last_byte_at + 2 * longest_pause_in_frame + timing.reply_time,
                          timing.first_byte_deadline + timing.patience, last_byte_deadline);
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
    const ReplyHistory& history = histories_.replies(queued.unit_id);
    const Duration latency = histories_.device(queued.unit_id).latency();
    const Duration generous = 2 * latency + settings_.timeout / 4;
    if (state == ReplyState::maybe_overdue) {
        return generous;
    }
    if (!queued.request.repeatable || history.sends_late_duplicates(link_->now())) {
        return settings_.timeout;
    }
    return queued.unconfirmed.empty() || history.equal_replies_are_usual()
               ? latency + longest_pause_in_frame
               : generous;
}

/// A reply that may be a copy of the previous reply counts only after a second read.
void Transceiver::check_duplicate(QueuedRequest& queued, AttemptTiming& timing,
                                  Receiver::AttemptResult& result) {
    if (result.maybe_duplicate && queued.request.repeatable && queued.unconfirmed.empty()) {
        queued.unconfirmed = std::move(result.reply);
        queued.failure = describe_fault(queued, timing, Fault::unsolicited);
        gateway_.on_damaged_reply(link_->now());
        ++queued.uncounted_attempts;
        result.fault = Fault::unsolicited;
        return;
    }
    record_reply(queued, timing, result.reply);
    if (result.reply == queued.unconfirmed) {
        histories_.replies(queued.unit_id).on_confirmed();
    } else if (!queued.unconfirmed.empty()) {
        // This may be the reply to the first read, so the reply to the second read may follow.
        record_no_reply(queued);
        timing.overlaps = true;
    }
}

void Transceiver::record_reply(const QueuedRequest& queued, const AttemptTiming& timing,
                               const modbus::Pdu& reply) {
    const Instant received_at = link_->received().last_byte_at;
    DeviceHistory& device = histories_.device(queued.unit_id);
    Duration latency = timing.first_byte_at.value_or(received_at) - timing.transmitted;
    const Duration on_the_wire = received_at - timing.sent - latency;
    if (gateway_.on_reply(reply, device.latency() + on_the_wire, received_at)) {
        latency = device.latency(); // The time in the gateway's queue is not the device's.
    }
    device.on_reply(queued.request, reply, std::max(latency, Duration()), received_at);
    monitor_.record_latency(received_at - timing.sent);
    if (!settings_.numbers_replies()) {
        ReplyHistory& history = histories_.replies(queued.unit_id);
        history.on_reply(addressed(queued), reply);
        history.overdue().on_reply(queued.request.pdu);
    }
}

void Transceiver::record_no_reply(const QueuedRequest& queued) {
    ReplyHistory& history = histories_.replies(queued.unit_id);
    history.on_no_reply(addressed(queued));
    if (!settings_.numbers_replies()) {
        const Instant now = link_->now();
        history.overdue().add(addressed(queued), now, now + overdue_timeouts * settings_.timeout);
    }
}

void Transceiver::record_silence(const QueuedRequest& queued, const AttemptTiming& timing) {
    DeviceHistory& history = histories_.device(queued.unit_id);
    if (!history.silent() && !queued.scheduling.scanning) {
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
    const bool has_misfit = !result.misfit.empty();
    queued.failure = has_misfit ? result.misfit : describe_fault(queued, timing, result.fault);
    queued.damaged = queued.damaged || has_misfit || (!silent && result.fault != Fault::link);
    if (result.device_replied) {
        gateway_.on_damaged_reply(now);
    } else {
        record_no_reply(queued);
    }
    if (result.fault == Fault::timeout) {
        record_silence(queued, timing);
        result.cut_short = now < timing.first_byte_deadline && !queued.scheduling.probe &&
                           !queued.scheduling.scanning;
    }
    supervisor_.on_failure();
    if (!settings_.endpoint.is_serial() && is_write(queued)) {
        supervisor_.drop("a write got no reply, and must not be delivered late");
    } else if (link_->received().last_byte_at <= timing.sent && now >= timing.first_byte_deadline &&
               !queued.scheduling.scanning) {
        supervisor_.on_timeout(gateway_.unanswered_devices());
    }
}

std::string Transceiver::describe_fault(const QueuedRequest& queued, const AttemptTiming& timing,
                                        Fault fault) const {
    return describe_failure(
        settings_,
        {.fault = fault,
         .unit_id = queued.unit_id,
         .waited = std::chrono::round<std::chrono::milliseconds>(timing.timeout),
         .link_failure = link_->received().failure,
         .bus_has_answered = monitor_.answers() > 0,
         .was_first_on_connection = supervisor_.was_first_request() && is_write(queued)});
}

} // namespace busbar::bus
