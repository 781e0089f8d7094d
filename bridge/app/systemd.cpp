#include "app/systemd.hpp"

#include <systemd/sd-daemon.h>

namespace busbar::app::systemd {

void notify(const char* state) {
    sd_notify(0, state);
}

std::optional<Duration> watchdog_period() {
    std::uint64_t timeout = 0;
    if (sd_watchdog_enabled(0, &timeout) <= 0) {
        return std::nullopt;
    }
    return std::chrono::microseconds(timeout) / 3;
}

} // namespace busbar::app::systemd
