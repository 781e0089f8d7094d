#pragma once

#include <cstdint>

#include "support/names.hpp"

namespace busbar::bus {

/// What can go wrong on a bus. The names are public: reports count them, and traces show them.
enum class Fault : std::uint8_t {
    none,
    timeout,     ///< No reply arrived.
    checksum,    ///< The received bytes are not a valid frame.
    truncated,   ///< The reply is incomplete.
    wrong_unit,  ///< The reply has a different unit id.
    mismatch,    ///< A valid frame does not match the request, or two different frames match.
    echo,        ///< The adapter should have echoed the request, and did not.
    link,        ///< The port or the connection failed.
    exception,   ///< The device or its gateway answered with an exception.
    late,        ///< The reply arrived after its request had timed out.
    unsolicited, ///< A frame that no request is waiting for.
    noise,       ///< Bytes between frames.
};

inline constexpr Names<Fault, 12> fault_names{{"", "timeout", "checksum", "truncated", "wrong_unit",
                                               "mismatch", "echo", "link", "exception", "late",
                                               "unsolicited", "noise"}};

} // namespace busbar::bus
