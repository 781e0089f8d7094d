#pragma once

#include <string>

#include "bus/fault.hpp"
#include "bus/settings.hpp"

namespace busbar::bus {

/// The circumstances of an attempt that failed.
struct FailedAttempt {
    Fault fault;
    int unit_id;
    Duration waited;
    std::string_view link_failure;
    bool bus_has_answered;
    bool was_first_on_connection;
};

/// The error message, with what to try.
std::string describe_failure(const Settings& settings, const FailedAttempt& attempt);

} // namespace busbar::bus
