#pragma once

#include <optional>
#include <utility>

#include "bus/device_history.hpp"
#include "bus/gateway_queue.hpp"
#include "bus/monitor.hpp"
#include "bus/settings.hpp"
#include "modbus/framing.hpp"

namespace busbar::bus {

/// Classifies the received bytes as the expected reply, an echo, a stray frame or noise. The
/// receiver does no I/O and never waits.
class Receiver {
public:
    /// The request that waits for its reply. Its bytes must stay valid until `finish`.
    struct SentRequest {
        modbus::FrameHeader header;
        modbus::ByteView request;
        modbus::ByteView frame;
        bool is_retry = false;

        AddressedRequest addressed() const { return {header.unit_id, request}; }
    };

    enum class ReplyState {
        nothing,
        arriving,
        damaged, ///< Enough bytes for the reply have arrived, but they are not a valid frame.
        maybe_duplicate, ///< The reply may be a copy of the previous reply, so wait for another.
        maybe_overdue,   ///< It may be the reply to an earlier request, so wait for another.
        complete,        ///< Waiting would change nothing.
    };

    struct AttemptResult {
        Fault fault = Fault::none;
        modbus::Pdu reply;
        /// The device has replied, perhaps with a damaged frame, so no late reply will follow.
        bool device_replied = false;
        /// The reply may be a copy of the previous reply.
        bool maybe_duplicate = false;
        /// A device in doubt did not answer its short attempt.
        bool cut_short = false;
        std::string misfit; ///< How a reply broke the protocol, if that explains the fault.
    };

    Receiver(const Settings& settings, modbus::Bytes& received, Monitor& monitor,
             Histories& histories, GatewayQueue& gateway)
        : settings_(settings), received_(received), monitor_(monitor), histories_(histories),
          gateway_(gateway), echoes_(settings.echo) {}

    void expect(const SentRequest& sent);
    /// Removes the complete frames from the receive buffer, and classifies them.
    void process_received(Instant now);
    ReplyState reply_state(Instant now) const;
    AttemptResult finish(Instant now);

    bool echoes() const { return echoes_; }
    /// Whether the buffer holds part of a frame. One or two bytes are only a glitch of an RS-485
    /// driver.
    bool in_mid_frame() const { return received_.size() > 2; }
    /// Whether the buffer holds the start of the expected ASCII reply, and not yet its end.
    bool in_mid_ascii_reply() const;
    /// Counts the received bytes as noise and removes them, unless a Modbus TCP frame has begun.
    void discard(Instant now);
    /// Whether a Modbus TCP stream has lost its framing since the last call.
    bool take_sync_loss() { return std::exchange(out_of_sync_, false); }

private:
    struct PendingReply {
        SentRequest sent;
        bool echo_expected = false;
        std::optional<modbus::Pdu> reply;
        Fault rejection = Fault::none; ///< Why a received frame was not accepted as the reply.
        bool failed = false;
        bool duplicate_skipped = false; ///< A frame equal to the previous reply was ignored.
        std::string misfit;
    };

    bool skip_echo(PendingReply& pending, bool is_final_check);
    Fault classify(modbus::DecodedFrame frame, Instant now);
    bool accepts(const PendingReply& pending, const modbus::DecodedFrame& frame) const;
    std::string describe_misfit(const PendingReply& pending, const modbus::DecodedFrame& frame);
    bool match_late_reply(const modbus::DecodedFrame& frame, Instant now);
    Fault choose_reply(PendingReply& pending, modbus::Pdu reply, Instant now);
    bool looks_like_reply(const PendingReply& pending) const;
    std::size_t expected_size(const PendingReply& pending) const;
    bool in_mid_mbap_frame() const;
    Fault diagnose(PendingReply& pending);
    void consume(std::size_t count, std::uint8_t unit_id, Fault fault, Instant now);
    modbus::Framing framing() const { return settings_.endpoint.framing; }

    const Settings& settings_;
    modbus::Bytes& received_;
    Monitor& monitor_;
    Histories& histories_;
    GatewayQueue& gateway_;
    std::optional<PendingReply> pending_;
    bool echoes_; ///< As configured, or as detected.
    bool out_of_sync_ = false;
};

} // namespace busbar::bus
