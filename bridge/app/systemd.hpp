#pragma once

#include <optional>

#include "support/chrono.hpp"

/// Reports the service's state to systemd. Outside systemd nothing happens.
namespace busbar::app::systemd {

/// `READY=1`, `STOPPING=1`, `WATCHDOG=1`…
void notify(const char* state);

/// How often to send `WATCHDOG=1`; none if the watchdog is off.
std::optional<Duration> watchdog_period();

} // namespace busbar::app::systemd
