#include "service/fleet/bus.hpp"

#include <asio/io_context.hpp>

#include "support/log.hpp"

namespace busbar::service {

Bus::Bus(asio::io_context& io, bus::Settings settings)
    : arbiter_(io.get_executor(), std::move(settings)) {}

bus::Report Bus::report() const {
    bus::Report report = arbiter_.report();
    report.overloaded = overload_.overloaded(SteadyClock::now());
    return report;
}

void Bus::count_poll(Duration period, Duration delay, Instant now) {
    // A period of 0 asks for whatever is left, which is never too much.
    if (period == Duration::zero() || !overload_.count(delay / period, now)) {
        return;
    }
    if (overload_.overloaded(now)) {
        log::warning("bus {} is overloaded: its polls ask for more than it carries, so their "
                     "periods stretch; poll less often, or raise the baud rate",
                     settings().id);
    } else {
        log::info("bus {} keeps up with its polls again", settings().id);
    }
}

} // namespace busbar::service
