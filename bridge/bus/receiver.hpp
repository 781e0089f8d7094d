#pragma once

#include <optional>
#include <utility>

#include "bus/device_history.hpp"
#include "bus/monitor.hpp"
#include "bus/settings.hpp"
#include "modbus/framing.hpp"

namespace busbar::bus {

/// Sorts the bytes that a line receives into the awaited reply, echoes, stray frames and noise.
/// It does no I/O and never waits.
class Receiver {
public:
    /// The request on the line. Its bytes must stay until `conclude`.
    struct Question {
        modbus::Address address;
        modbus::ByteView request;
        modbus::ByteView frame;
        bool is_retry = false;
    };

    enum class Progress {
        nothing,
        arriving,
        damaged,  ///< As many bytes as the reply has, but no valid frame.
        doubtful, ///< A reply that may be a copy of the previous one, ahead of the true one.
        settled,  ///< Waiting would change nothing.
    };

    struct Answer {
        Fault fault = Fault::none;
        modbus::Pdu reply;
        /// The unit has had its say, however garbled, so no late reply will follow.
        bool spent = false;
    };

    Receiver(const Settings& settings, modbus::Bytes& received, Monitor& monitor,
             UnitHistories& units)
        : settings_(settings), received_(received), monitor_(monitor), units_(units),
          echoes_(settings.echo) {}

    void expect(const Question& question);
    /// Takes the whole frames out of what was received.
    void digest(Instant now);
    Progress progress(Instant now) const;
    Answer conclude(Instant now);

    bool echoes() const { return echoes_; }
    /// Part of a frame lies untaken; a byte or two are only a transceiver's glitch.
    bool in_mid_frame() const { return received_.size() > 2; }
    /// Drops what lies untaken.
    void discard(Instant now);
    /// Whether a Modbus TCP stream has lost its framing since this was last asked.
    bool fell_out_of_step() { return std::exchange(out_of_step_, false); }

private:
    struct Awaited {
        Question question;
        bool echo_due = false;
        std::optional<modbus::Pdu> reply;
        Fault rejection = Fault::none; ///< Why a frame that came was not the reply.
        bool hopeless = false;
        bool copy_passed = false; ///< A frame equal to the previous reply was set aside.
    };

    bool pass_echo(Awaited& awaited, bool last_look);
    Fault sort(modbus::Frame frame, Instant now);
    Fault weigh(Awaited& awaited, modbus::Pdu reply, Instant now);
    bool looks_like_reply(const Awaited& awaited) const;
    std::size_t expected_size(const Awaited& awaited) const;
    Fault failure(const Awaited& awaited);
    void take(std::size_t count, std::uint8_t unit, Fault fault, Instant now);
    modbus::Framing framing() const { return settings_.endpoint.framing; }

    const Settings& settings_;
    modbus::Bytes& received_;
    Monitor& monitor_;
    UnitHistories& units_;
    std::optional<Awaited> awaited_;
    bool echoes_; ///< As configured, or as heard.
    bool out_of_step_ = false;
};

} // namespace busbar::bus
