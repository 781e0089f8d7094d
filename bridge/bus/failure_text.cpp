#include "bus/failure_text.hpp"

#include <fmt/core.h>

namespace busbar::bus {

namespace {

std::string serial_settings(const modbus::Endpoint& endpoint) {
    return fmt::format("the baud rate and format ({} {})", endpoint.baud,
                       to_string(endpoint.format));
}

/// The scheme that a user who has chosen the wrong framing needs.
std::string_view other_scheme(const modbus::Endpoint& endpoint) {
    using modbus::Framing;
    return scheme_of(endpoint.framing == Framing::mbap ? Framing::rtu : Framing::mbap,
                     endpoint.transport);
}

std::string advice_for_silence(const Settings& settings, const FailedAttempt& attempt) {
    const modbus::Endpoint& endpoint = settings.endpoint;
    if (endpoint.is_serial() && !attempt.bus_has_answered) {
        return serial_settings(endpoint) +
               ", the unit id, and whether the wires A and B are swapped";
    }
    if (!attempt.bus_has_answered) {
        return fmt::format("the unit id, and whether the other end needs {}://",
                           other_scheme(endpoint));
    }
    if (attempt.was_first_on_connection && endpoint.transport == modbus::Transport::tcp &&
        settings.connect_delay == Duration()) {
        return "its power, and whether it needs a `connect_delay` on a new connection";
    }
    return "its power and its unit id";
}

} // namespace

std::string describe_failure(const Settings& settings, const FailedAttempt& attempt) {
    const int unit_id = attempt.unit_id;
    switch (attempt.fault) {
    case Fault::link:
        return fmt::format("the link failed before unit id {} answered: {}", unit_id,
                           attempt.link_failure);
    case Fault::echo:
        return "the adapter did not echo the request; if it never does, remove `echo`";
    case Fault::wrong_unit:
        return fmt::format("another device answered the request to unit id {}", unit_id);
    case Fault::mismatch:
        return fmt::format("the reply of unit id {} does not fit the request", unit_id);
    case Fault::unsolicited:
        return fmt::format("the reply of unit id {} may be a copy of its previous reply", unit_id);
    case Fault::timeout:
        return fmt::format("no answer from unit id {} within {}; check {}", unit_id,
                           to_string(attempt.waited), advice_for_silence(settings, attempt));
    default:
        return fmt::format("the reply of unit id {} was damaged; check {}", unit_id,
                           settings.endpoint.framing == modbus::Framing::mbap
                               ? fmt::format("that it speaks Modbus TCP, or try {}://",
                                             other_scheme(settings.endpoint))
                               : serial_settings(settings.endpoint) +
                                     ", the termination, and that no two devices have this id");
    }
}

} // namespace busbar::bus
