#include "bus/receiver.hpp"

#include <algorithm>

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
        if (found.out_of_sync) {
            out_of_sync_ = true;
            consume(received_.size(), 0, Fault::noise, now);
        }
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
    const bool has_transaction_id = framing() == Framing::mbap;
    const bool current =
        pending_ && (!has_transaction_id ||
                     frame.header.transaction_id == pending_->sent.header.transaction_id);
    const bool unit_id_matches = current && frame.header.unit_id == pending_->sent.header.unit_id;
    if (unit_id_matches && modbus::answers(frame.pdu, pending_->sent.request)) {
        return choose_reply(*pending_, std::move(frame.pdu), now);
    }
    const auto sender = histories_.find(frame.header.unit_id);
    if (!(has_transaction_id && current) && sender != histories_.end() &&
        sender->second.match_late_reply(frame.pdu)) {
        return Fault::late;
    }
    if (!current) {
        return Fault::unsolicited;
    }
    // Without a transaction id, this may be an old frame, and the real reply may still arrive.
    pending_->failed = pending_->failed || (has_transaction_id && !pending_->reply);
    pending_->rejection = unit_id_matches ? Fault::mismatch : Fault::wrong_unit;
    return pending_->rejection;
}

/// Keeps a reply that matches the request. If an earlier frame matched too, chooses between the
/// two.
Fault Receiver::choose_reply(PendingReply& pending, modbus::Pdu reply, Instant now) {
    DeviceHistory& history = histories_[pending.sent.header.unit_id];
    const SentRequest& sent = pending.sent;
    // If the device is known to send late duplicates, ignore a likely duplicate even if no other
    // reply follows.
    if (!pending.reply && !sent.is_retry && history.sends_late_duplicates(now) &&
        history.may_be_duplicate(sent.request, reply) &&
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
    if (sent.is_retry && !history.overdue().may_pass_for(sent.request, now) &&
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
    if (!pending_ || pending_->failed || out_of_sync_) {
        return ReplyState::complete;
    }
    const SentRequest& sent = pending_->sent;
    if (pending_->reply) {
        if (framing() == Framing::mbap) {
            return ReplyState::complete;
        }
        DeviceHistory& history = histories_[sent.header.unit_id];
        const bool maybe_duplicate = history.may_be_duplicate(sent.request, *pending_->reply);
        if (!maybe_duplicate && !history.overdue().may_pass_for(sent.request, now)) {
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
    PendingReply pending = std::move(*pending_);
    pending_.reset();
    if (pending.reply && !pending.failed && final_state >= ReplyState::maybe_duplicate) {
        return {.reply = std::move(*pending.reply),
                .device_replied = true,
                .maybe_duplicate = final_state == ReplyState::maybe_duplicate};
    }
    skip_echo(pending, true);
    AttemptResult result{.fault = diagnose(pending), .device_replied = looks_like_reply(pending)};
    // The rest of an incomplete Modbus TCP frame would be read from the start of the next frame.
    out_of_sync_ = out_of_sync_ || (framing() == Framing::mbap && !received_.empty());
    consume(received_.size(), pending.sent.header.unit_id, result.fault, now);
    return result;
}

Fault Receiver::diagnose(const PendingReply& pending) {
    if (pending.echo_expected) {
        const FoundFrame found = modbus::find_reply(framing(), received_);
        if (found.frame && found.start == 0 &&
            modbus::answers(found.frame->pdu, pending.sent.request)) {
            echoes_ = settings_.echo; // The adapter that echoed was replaced.
        }
        return Fault::echo;
    }
    if (received_.empty()) {
        if (out_of_sync_) {
            return Fault::noise;
        }
        return pending.rejection == Fault::none ? Fault::timeout : pending.rejection;
    }
    if (framing() == Framing::mbap ||
        (looks_like_reply(pending) && received_.size() < expected_size(pending))) {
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

void Receiver::discard(Instant now) {
    consume(received_.size(), 0, Fault::noise, now);
}

void Receiver::consume(std::size_t count, std::uint8_t unit_id, Fault fault, Instant now) {
    if (count > 0) {
        monitor_.received(unit_id, ByteView(received_).first(count), fault, now);
        modbus::erase_front(received_, count);
    }
}

} // namespace busbar::bus
