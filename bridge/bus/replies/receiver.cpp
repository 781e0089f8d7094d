#include "bus/replies/receiver.hpp"

#include <algorithm>
#include <cctype>

#include "bus/replies/misfit.hpp"
#include "modbus/bytes.hpp"
#include "support/log.hpp"

namespace busbar::bus {

using modbus::ByteView;
using modbus::FoundFrame;
using modbus::Framing;

void Receiver::expect(const SentRequest& sent) {
    pending_ = PendingReply{.sent = sent, .echo_expected = echoes_};
}

void Receiver::process_received(Instant now) {
    const std::uint8_t unit_id = pending_ ? pending_->sent.header.unit_id : 0;
    const ByteView request = pending_ ? pending_->sent.request : ByteView();
    while (!received_.empty() && (!pending_ || skip_echo(*pending_, false))) {
        FoundFrame found = modbus::find_reply(framing(), received_, unit_id, request);
        if (!found.frame) {
            break;
        }
        consume(found.start, 0, Fault::noise, now);
        const std::uint8_t sender = found.frame->header.unit_id;
        consume(found.end - found.start, sender, classify(std::move(*found.frame), now), now);
    }
    if (received_.size() > 2 * modbus::max_frame_size) {
        consume(received_.size() - modbus::max_frame_size, 0, Fault::noise, now);
    }
}

/// Removes the echo of the request. Returns whether the search for the reply can begin.
bool Receiver::skip_echo(PendingReply& pending, bool is_final_check) {
    const SentRequest& sent = pending.sent;
    if (framing() == Framing::mbap || (echoes_ && !pending.echo_expected)) {
        return true;
    }
    const auto echo = std::ranges::search(received_, sent.frame);
    if (echo.empty()) {
        return !pending.echo_expected;
    }
    if (!echoes_) {
        // A reply may begin with the same bytes as its request. The reply to a single write always
        // does.
        const FoundFrame found = modbus::find_reply(framing(), received_);
        if (found.frame && found.end >= sent.frame.size() &&
            found.start <= static_cast<std::size_t>(echo.begin() - received_.begin()) &&
            modbus::answers(found.frame->pdu, sent.request)) {
            return true;
        }
        if (echo.end() == received_.end() && !is_final_check) {
            return false;
        }
        echoes_ = true;
        log::warning("bus {}: the adapter echoes its own requests; set `echo: true` on this bus, "
                     "so that an echoed write is never mistaken for the device's reply",
                     settings_.id);
    }
    received_.erase(received_.begin(), echo.end());
    pending.echo_expected = false;
    return true;
}

Fault Receiver::classify(modbus::DecodedFrame frame, Instant now) {
    if (pending_ && accepts(*pending_, frame)) {
        return choose_reply(*pending_, std::move(frame.pdu), now);
    }
    if (pending_ && pending_->misfit.empty()) {
        pending_->misfit = describe_misfit(*pending_, frame);
    }
    const bool is_numbered = settings_.numbers_replies();
    const bool has_current_number =
        is_numbered && pending_ &&
        frame.header.transaction_id == pending_->sent.header.transaction_id;
    if (!has_current_number && match_late_reply(frame, now)) {
        return Fault::late;
    }
    if (!pending_ || (is_numbered && !has_current_number)) {
        return Fault::unsolicited;
    }
    // Without a transaction id, this may be an old frame, and the real reply may still arrive.
    pending_->failed = pending_->failed || (is_numbered && !pending_->reply);
    pending_->rejection =
        frame.header.unit_id == pending_->sent.header.unit_id ? Fault::mismatch : Fault::wrong_unit;
    return pending_->rejection;
}

bool Receiver::accepts(const PendingReply& pending, const modbus::DecodedFrame& frame) const {
    const modbus::FrameHeader sent = pending.sent.header;
    const bool header_fits =
        frame.header.unit_id == sent.unit_id && !frame.wrong_length &&
        (framing() != Framing::mbap || frame.header.transaction_id == sent.transaction_id);
    return (header_fits || settings_.ignores_headers()) &&
           modbus::answers(frame.pdu, pending.sent.request);
}

/// Empty if the frame may be a correct reply to an earlier request.
std::string Receiver::describe_misfit(const PendingReply& pending,
                                      const modbus::DecodedFrame& frame) {
    const SentRequest& sent = pending.sent;
    const std::uint8_t unit_id = sent.header.unit_id;
    if (!settings_.numbers_replies()) {
        const bool is_other = (frame.header.unit_id != unit_id && !settings_.ignores_headers()) ||
                              histories_.replies(unit_id).overdue().explains(frame.pdu);
        return is_other ? "" : describe_wrong_size(frame.pdu, unit_id, sent.request);
    }
    // A constant transaction id is right for one request, so one answer proves nothing.
    const std::uint16_t number = frame.header.transaction_id;
    if (number != sent.header.transaction_id &&
        (gateway_.is_unanswered(number) || monitor_.answers() > 1)) {
        return {};
    }
    return describe_wrong_header(frame, sent.header, sent.request) +
           describe_wrong_size(frame.pdu, unit_id, sent.request);
}

bool Receiver::match_late_reply(const modbus::DecodedFrame& frame, Instant now) {
    const std::uint8_t unit_id = frame.header.unit_id;
    const bool is_numbered = settings_.numbers_replies();
    const bool is_late = histories_.replies(unit_id).match_late_reply(frame.pdu) ||
                         (is_numbered && gateway_.is_unanswered(frame.header.transaction_id));
    if (is_late) {
        DeviceHistory& device = histories_.device(unit_id);
        gateway_.on_late_reply(frame, is_numbered, device.latency(), now);
        if (!modbus::is_from_gateway(frame.pdu)) {
            device.on_late_reply();
        }
    }
    return is_late;
}

/// Keeps a reply that matches the request. If an earlier frame matched too, chooses between the
/// two.
Fault Receiver::choose_reply(PendingReply& pending, modbus::Pdu reply, Instant now) {
    ReplyHistory& history = histories_.replies(pending.sent.header.unit_id);
    const SentRequest& sent = pending.sent;
    // If the device is known to send late duplicates, ignore a likely duplicate even if no other
    // reply follows.
    if (!pending.reply && !sent.is_retry && history.sends_late_duplicates(now) &&
        history.may_be_duplicate(sent.addressed(), reply) &&
        !std::exchange(pending.duplicate_skipped, true)) {
        return Fault::unsolicited;
    }
    if (!pending.reply || history.repeats_last_reply(*pending.reply)) {
        if (pending.reply) {
            monitor_.count(Fault::unsolicited);
        }
        if (pending.duplicate_skipped ||
            (pending.reply && (!sent.is_retry || reply != *pending.reply))) {
            history.on_late_duplicate(now);
        }
        pending.reply = std::move(reply);
        return modbus::exception_of(*pending.reply) ? Fault::exception : Fault::none;
    }
    if (sent.is_retry && !history.overdue().may_pass_for(sent.addressed(), now) &&
        history.match_late_reply(reply)) {
        return Fault::late;
    }
    if (reply == *pending.reply || history.repeats_last_reply(reply)) {
        return Fault::unsolicited;
    }
    pending.failed = true;
    pending.rejection = Fault::mismatch;
    return Fault::mismatch;
}

Receiver::ReplyState Receiver::reply_state(Instant now) const {
    if (!pending_ || pending_->failed) {
        return ReplyState::complete;
    }
    const SentRequest& sent = pending_->sent;
    if (pending_->reply) {
        if (settings_.numbers_replies()) {
            return ReplyState::complete;
        }
        ReplyHistory& history = histories_.replies(sent.header.unit_id);
        const bool maybe_duplicate = history.may_be_duplicate(sent.addressed(), *pending_->reply);
        if (!maybe_duplicate && !history.overdue().may_pass_for(sent.addressed(), now)) {
            return ReplyState::complete;
        }
        if (!in_mid_frame()) {
            return maybe_duplicate ? ReplyState::maybe_duplicate : ReplyState::maybe_overdue;
        }
    }
    if (received_.empty()) {
        return ReplyState::nothing;
    }
    return looks_like_reply(*pending_) && received_.size() >= expected_size(*pending_)
               ? ReplyState::damaged
               : ReplyState::arriving;
}

Receiver::AttemptResult Receiver::finish(Instant now) {
    if (!pending_) {
        return {.fault = Fault::timeout};
    }
    const ReplyState final_state = reply_state(now);
    PendingReply& pending = *pending_;
    if (pending.reply && !pending.failed && final_state >= ReplyState::maybe_duplicate) {
        AttemptResult result{.reply = std::move(*pending.reply),
                             .device_replied = true,
                             .maybe_duplicate = final_state == ReplyState::maybe_duplicate};
        pending_.reset();
        return result;
    }
    skip_echo(pending, true);
    AttemptResult result{.fault = diagnose(pending), .device_replied = looks_like_reply(pending)};
    result.misfit = std::move(pending.misfit);
    // The rest of an incomplete Modbus TCP frame would be read from the start of the next frame.
    out_of_sync_ = in_mid_mbap_frame();
    consume(received_.size(), pending.sent.header.unit_id,
            result.fault == Fault::timeout ? Fault::noise : result.fault, now);
    pending_.reset();
    return result;
}

Fault Receiver::diagnose(PendingReply& pending) {
    if (pending.echo_expected) {
        const FoundFrame found = modbus::find_reply(framing(), received_);
        if (found.frame && found.start == 0 &&
            modbus::answers(found.frame->pdu, pending.sent.request)) {
            echoes_ = settings_.echo; // The adapter that echoed was replaced.
        }
        return Fault::echo;
    }
    // A converter that is known to speak Modbus TCP may send a heartbeat while a device is silent.
    const bool is_heartbeat =
        framing() == Framing::mbap && !in_mid_mbap_frame() && monitor_.answers() > 0;
    if (received_.empty() || is_heartbeat) {
        return pending.rejection == Fault::none ? Fault::timeout : pending.rejection;
    }
    if (framing() == Framing::mbap) {
        return in_mid_mbap_frame() ? Fault::truncated : Fault::noise;
    }
    // The checksum of a frame whose byte count is wrong lies where no checksum is expected.
    if (framing() == Framing::rtu && received_.size() > 4 && modbus::crc16(received_) == 0) {
        pending.misfit = describe_wrong_size(ByteView(received_).subspan(1, received_.size() - 3),
                                             received_[0], pending.sent.request);
    }
    if (looks_like_reply(pending) && received_.size() < expected_size(pending)) {
        return Fault::truncated;
    }
    return in_mid_frame() ? Fault::checksum : Fault::noise;
}

bool Receiver::looks_like_reply(const PendingReply& pending) const {
    const SentRequest& sent = pending.sent;
    const bool may_be_echo =
        pending.echo_expected || (!echoes_ && std::ranges::equal(received_, sent.frame));
    return !may_be_echo &&
           modbus::begins_like_reply(framing(), received_, sent.header.unit_id, sent.request);
}

std::size_t Receiver::expected_size(const PendingReply& pending) const {
    return modbus::frame_size(
        framing(), modbus::reply_size(pending.sent.request).value_or(modbus::max_pdu_size));
}

bool Receiver::in_mid_mbap_frame() const {
    const std::uint8_t unit_id = pending_ ? pending_->sent.header.unit_id : 0;
    const ByteView request = pending_ ? pending_->sent.request : ByteView();
    return framing() == Framing::mbap && in_mid_frame() &&
           received_.size() > modbus::find_reply(framing(), received_, unit_id, request).start + 2;
}

bool Receiver::in_mid_ascii_reply() const {
    const auto colon = std::ranges::find(received_, ':');
    return framing() == Framing::ascii && colon != received_.end() && received_.back() != '\n' &&
           std::all_of(colon + 1, received_.end(),
                       [](std::uint8_t byte) { return std::isxdigit(byte) != 0 || byte == '\r'; });
}

void Receiver::discard(Instant now) {
    if (!in_mid_mbap_frame()) {
        consume(received_.size(), 0, Fault::noise, now);
    }
}

void Receiver::consume(std::size_t count, std::uint8_t unit_id, Fault fault, Instant now) {
    if (count > 0) {
        monitor_.received(unit_id, ByteView(received_).first(count), fault, now);
        modbus::erase_front(received_, count);
    }
}

} // namespace busbar::bus
