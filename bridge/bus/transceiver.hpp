#pragma once

#include <memory>
#include <optional>

#include "bus/link_supervisor.hpp"
#include "bus/receiver.hpp"
#include "bus/request_queue.hpp"

namespace busbar::bus {

/// Puts one request at a time on a link, and keeps the line's timing: the silence before the
/// request, and the wait for its reply.
class Transceiver {
public:
    Transceiver(const Settings& settings, std::shared_ptr<modbus::Link> link);

    modbus::Link& link() const { return *link_; }
    Connection& connection() { return connection_; }
    Monitor& monitor() { return monitor_; }
    bool hears_echo() const { return receiver_.echoes(); }

    /// Deals with what came, or broke, while no reply was awaited.
    void clear();
    /// When the silence after the last byte ends.
    Instant free_at() const;
    /// When the ticket's reply could no longer be confused with a late one.
    Instant unit_free_at(const QueuedRequest& ticket) const;

    /// Sends the request once and waits. On a fault, the ticket's `failure` has it in words.
    /// A probe gives way to those who are `waiting`.
    Task<Receiver::Answer> try_once(QueuedRequest& ticket, const Queue& waiting);
    /// No reply is awaited beyond this.
    void cut_off(Instant at) { cut_off_ = std::min(cut_off_, at); }

private:
    /// The times of one try.
    struct Flight {
        Instant sent;
        Instant transmitted;   ///< The last character has left the port.
        Instant begin_by;      ///< For the reply's first byte.
        Duration reply_time;   ///< On the wire.
        bool overlaps = false; ///< With an earlier try, whose reply may still come.
        std::optional<Instant> give_way_at;
        std::optional<Instant> first_heard;
    };

    Flight send(QueuedRequest& ticket);
    Instant wait_until(const QueuedRequest& ticket, Flight& flight, bool others_wait);
    void note_answer(const QueuedRequest& ticket, const Flight& flight, const modbus::Pdu& reply);
    void note_failure(QueuedRequest& ticket, const Flight& flight, Receiver::Answer& answer);
    std::string explain(const QueuedRequest& ticket, Fault fault) const;
    void check_link();
    Duration silence() const;

    const Settings& settings_;
    std::shared_ptr<modbus::Link> link_;
    Monitor monitor_;
    UnitHistories units_;
    Connection connection_;
    Receiver receiver_;
    modbus::Bytes frame_;
    std::uint16_t transaction_ = 0;
    Instant busy_until_{}; ///< With a request that drew no reply.
    Instant cut_off_ = Instant::max();
};

/// How long the frame of such a PDU takes on the wire.
Duration frame_time(const modbus::Endpoint& endpoint, std::size_t pdu_size);

} // namespace busbar::bus
