#include "bus/link_supervisor.hpp"

#include <algorithm>

#include "model/error.hpp"
#include "support/log.hpp"

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;

constexpr Duration least_time_to_connect = 3s;
constexpr Duration rest_after_failure = 250ms;
/// Firewalls and gateways forget a connection that has been idle, without saying so.
constexpr Duration idle_after = 10s;
constexpr int silences_before_reconnecting = 2;

} // namespace

Task<> Connection::open() {
    const Instant until = link_.now() + std::max(least_time_to_connect, 2 * settings_.timeout);
    try {
        co_await link_.open(until);
    } catch (const std::exception& error) {
        fail(error.what());
        co_return;
    }
    problem_.clear();
    ever_opened_ = true;
    requests_ = 0;
    silences_ = 0;
}

void Connection::drop_if_lost() {
    if (link_.is_open() && !link_.inbox().loss.empty()) {
        drop(link_.inbox().loss);
    }
}

void Connection::drop(const std::string& cause) {
    if (!link_.is_open()) {
        return;
    }
    link_.abort();
    if (settings_.endpoint.is_serial()) {
        fail(fmt::format("lost {}: {}", settings_.endpoint.path, cause));
    } else if (requests_ == 0) {
        fail(fmt::format("{} is unusable: {}; it may allow no more clients",
                         to_string(settings_.endpoint), cause));
    } else {
        log::debug("bus {}: disconnected: {}", settings_.id, cause);
    }
}

void Connection::drop_if_stale() {
    link_.catch_up();
    drop_if_lost();
    if (!settings_.endpoint.is_serial() && requests_ > 0 &&
        link_.now() > link_.inbox().last_heard + idle_after) {
        link_.close();
    }
}

void Connection::note_request() {
    if (link_.inbox().last_heard > last_request_) {
        silences_ = 0;
        if (requests_ > 0 && !logged_.empty()) {
            log::info("bus {}: {} works again", settings_.id, to_string(settings_.endpoint));
            logged_.clear();
        }
    }
    last_request_ = link_.now();
    was_idle_ = last_request_ > link_.inbox().last_heard + idle_after;
    requests_ = std::min(requests_ + 1, 2);
}

void Connection::note_silence() {
    if (!settings_.endpoint.is_serial() &&
        (was_idle_ || ++silences_ >= silences_before_reconnecting)) {
        drop("nothing comes back");
    }
}

void Connection::fail(const std::string& problem) {
    monitor_.count(Fault::link);
    next_try_ = link_.now() + rest_after_failure;
    problem_ = problem;
    if (logged_ != problem) {
        logged_ = problem;
        log::warning("bus {}: {}", settings_.id, problem);
    }
}

} // namespace busbar::bus
