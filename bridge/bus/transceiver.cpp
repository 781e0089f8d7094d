#include "bus/transceiver.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;
using modbus::Framing;
using Progress = Receiver::Progress;

/// USB adapters hand a frame over in pieces up to 16 ms apart; a longer pause is its end.
constexpr Duration longest_pause_in_frame = 25ms;

} // namespace

Duration frame_time(const modbus::Endpoint& endpoint, std::size_t pdu_size) {
    return endpoint.character_time() *
           static_cast<int>(modbus::frame_size(endpoint.framing, pdu_size));
}

Transceiver::Transceiver(const Settings& settings, std::shared_ptr<modbus::Link> link)
    : settings_(settings), link_(std::move(link)), monitor_(settings.endpoint, link_->now()),
      connection_(settings, *link_, monitor_),
      receiver_(settings, link_->inbox().bytes, monitor_, units_) {}

void Transceiver::clear() {
    if (settings_.endpoint.is_serial()) {
        link_->catch_up();
    }
    if (!link_->inbox().bytes.empty()) {
        receiver_.digest(link_->now());
    }
    check_link();
}

void Transceiver::check_link() {
    if (receiver_.fell_out_of_step()) {
        connection_.drop("what it sends is not Modbus TCP");
    }
    connection_.drop_if_lost();
}

Duration Transceiver::silence() const {
    return std::max(settings_.endpoint.silence(), settings_.gap);
}

Instant Transceiver::free_at() const {
    const bool talking = settings_.endpoint.framing != Framing::mbap && receiver_.in_mid_frame();
    return std::max(link_->inbox().last_heard, busy_until_) +
           std::max(silence(), talking ? longest_pause_in_frame : Duration());
}

Instant Transceiver::unit_free_at(const QueuedRequest& ticket) const {
    const auto unit = units_.find(ticket.unit);
    if (settings_.endpoint.framing == Framing::mbap || unit == units_.end()) {
        return {};
    }
    return unit->second.free_at(ticket.request.pdu, ticket.tries > 0 || ticket.turn.probe);
}

Task<Receiver::Answer> Transceiver::try_once(QueuedRequest& ticket, const Queue& waiting) {
    Flight flight = send(ticket);
    bool last_look = false;
    while (link_->inbox().loss.empty()) {
        const Instant until = std::min(cut_off_, wait_until(ticket, flight, !waiting.empty()));
        if (link_->now() < until) {
            last_look = false;
            co_await link_->wait(until);
        } else if (until == Instant() || std::exchange(last_look, true)) {
            break;
        } else {
            link_->catch_up(); // A busy thread must not turn a timely reply into a timeout.
        }
        receiver_.digest(link_->inbox().last_heard);
    }
    const Instant now = link_->now();
    Receiver::Answer answer = receiver_.conclude(now);
    ticket.line_time += now - flight.sent;
    monitor_.taken_for(now - flight.sent + silence(), now);
    if (answer.fault == Fault::none) {
        note_answer(ticket, flight, answer.reply);
    } else {
        note_failure(ticket, flight, answer);
    }
    if (flight.overlaps || answer.fault != Fault::none) {
        // A reply is looked for until three timeouts after its request, and for longer if the unit
        // may take as long again as it has just taken.
        units_[ticket.unit].expect_late_replies(
            std::max(now + ticket.line_time + settings_.timeout,
                     flight.begin_by + 2 * settings_.timeout + flight.reply_time));
    }
    check_link();
    co_return answer;
}

Transceiver::Flight Transceiver::send(QueuedRequest& ticket) {
    const modbus::Endpoint& endpoint = settings_.endpoint;
    const modbus::Pdu& request = ticket.request.pdu;
    const modbus::Address address{ticket.unit, ++transaction_};
    modbus::encode_frame(frame_, endpoint.framing, address, request);
    connection_.note_request();
    link_->send(frame_);

    Flight flight{.sent = link_->now()};
    if (endpoint.framing != Framing::mbap) {
        receiver_.discard(flight.sent);
    }
    receiver_.expect({address, request, frame_, ticket.tries > 0});
    monitor_.sent(ticket.unit, frame_, ticket.request.secret, flight.sent);
    flight.transmitted = flight.sent + frame_time(endpoint, request.size());
    flight.begin_by = flight.transmitted + settings_.timeout + ticket.request.extra_time;
    flight.reply_time =
        frame_time(endpoint, modbus::reply_size(request).value_or(modbus::max_pdu_size / 2));

    UnitHistory& unit = units_[ticket.unit];
    if (ticket.tries++ == 0) {
        unit.asked_anew(flight.sent);
    }
    flight.overlaps = unit.free_at(request, false) > flight.sent;
    if (const auto patience = ticket.turn.probe ? unit.start_probe() : std::nullopt) {
        flight.give_way_at = std::max(
            flight.transmitted + longest_pause_in_frame,
            std::min(flight.transmitted + *patience, flight.sent + probe_limit - silence()));
    }
    return flight;
}

/// How long to go on listening, given what has come; the clock's epoch if not at all.
Instant Transceiver::wait_until(const QueuedRequest& ticket, Flight& flight, bool others_wait) {
    const Instant last_heard = link_->inbox().last_heard;
    const Progress progress = receiver_.progress(last_heard);
    if (progress == Progress::nothing) {
        flight.first_heard.reset(); // It was an echo or a stray frame.
    } else if (!flight.first_heard) {
        flight.first_heard = last_heard;
    }
    // A unit may leave pauses between its characters.
    const Instant end_by = flight.begin_by + 2 * flight.reply_time;
    switch (progress) {
    case Progress::nothing:
        return others_wait ? std::min(flight.begin_by, flight.give_way_at.value_or(end_by))
                           : flight.begin_by;
    case Progress::arriving:
        return std::clamp(last_heard + 2 * longest_pause_in_frame + flight.reply_time,
                          flight.begin_by, end_by);
    case Progress::damaged:
        return std::min(end_by, last_heard + 2 * longest_pause_in_frame);
    case Progress::doubtful:
        return std::min(end_by + longest_pause_in_frame,
                        last_heard + units_[ticket.unit].latency() + longest_pause_in_frame);
    case Progress::settled:
        break;
    }
    return {};
}

void Transceiver::note_answer(const QueuedRequest& ticket, const Flight& flight,
                              const modbus::Pdu& reply) {
    const Instant heard = link_->inbox().last_heard;
    const Duration latency = flight.first_heard.value_or(heard) - flight.transmitted;
    units_[ticket.unit].answered(ticket.request.pdu, reply, std::max(latency, Duration()), heard);
    monitor_.answered_after(heard - flight.sent);
}

void Transceiver::note_failure(QueuedRequest& ticket, const Flight& flight,
                               Receiver::Answer& answer) {
    const Instant now = link_->now();
    const bool silent = answer.fault == Fault::timeout;
    busy_until_ = flight.transmitted;
    if (!link_->inbox().loss.empty()) {
        answer.fault = Fault::link;
    } else if (silent && !ticket.request.expects_reply && link_->delivered()) {
        answer.fault = Fault::none;
        return;
    }
    if (silent || answer.fault == Fault::link) {
        monitor_.received(ticket.unit, {}, answer.fault, now);
    }
    ticket.failure = explain(ticket, answer.fault);
    if (!answer.spent) {
        units_[ticket.unit].missed(ticket.request.pdu);
    }
    if (!settings_.endpoint.is_serial() && !modbus::only_reads(ticket.request.pdu.front())) {
        connection_.drop("a write went unanswered, and must not be delivered late");
    } else if (link_->inbox().last_heard <= flight.sent && now >= flight.begin_by) {
        connection_.note_silence();
    }
}

std::string Transceiver::explain(const QueuedRequest& ticket, Fault fault) const {
    const modbus::Endpoint& endpoint = settings_.endpoint;
    const std::string line_settings =
        fmt::format("the baud rate and format ({} {})", endpoint.baud, to_string(endpoint.format));
    const int unit = ticket.unit;
    switch (fault) {
    case Fault::link:
        return fmt::format("the link failed before unit {} answered: {}", unit,
                           link_->inbox().loss);
    case Fault::echo:
        return "the adapter did not echo the request; if it never does, remove `echo`";
    case Fault::wrong_unit:
        return fmt::format("another unit answered the request to unit {}", unit);
    case Fault::mismatch:
        return fmt::format("the reply of unit {} does not fit the request", unit);
    case Fault::timeout:
        break;
    default:
        return fmt::format("the reply of unit {} was damaged; check {}", unit,
                           endpoint.framing == Framing::mbap
                               ? "that it speaks Modbus TCP, or try rtu+tcp://"
                               : line_settings + ", the termination, and that no two units "
                                                 "have this id");
    }
    std::string advice = "its power and its unit id";
    if (!monitor_.ever_answered() && endpoint.is_serial()) {
        advice = line_settings + ", the unit id, and whether the wires A and B are swapped";
    } else if (!monitor_.ever_answered()) {
        advice = fmt::format("the unit id, and whether the other end needs {}://",
                             endpoint.framing == Framing::mbap ? "rtu+tcp" : "tcp");
    }
    return fmt::format("no answer from unit {} within {}; check {}", unit,
                       to_string(settings_.timeout + ticket.request.extra_time), advice);
}

} // namespace busbar::bus
