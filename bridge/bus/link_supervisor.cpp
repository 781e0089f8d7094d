#include "bus/link_supervisor.hpp"

#include <algorithm>

#include "model/error.hpp"
#include "support/log.hpp"

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;

constexpr Duration min_connect_timeout = 3s;
constexpr Duration reconnect_delay = 250ms;
/// Firewalls and gateways drop an idle connection without notice.
constexpr Duration idle_after = 10s;
constexpr int timeouts_before_reconnect = 2;
/// Some gateways close each connection this soon after a reply, and lose a request sent meanwhile.
constexpr Duration early_close = 1s;
/// A connection that lasts this long shows that the gateway does not do that.
constexpr Duration lasting_connection = 1min;

} // namespace

Task<> LinkSupervisor::open() {
    const Instant until = link_.now() + std::max(min_connect_timeout, 2 * settings_.timeout);
    try {
        co_await link_.open(until);
    } catch (const std::exception& error) {
        fail(error.what());
        co_return;
    }
    problem_.clear();
    ever_opened_ = true;
    opened_at_ = link_.now();
    requests_ = 0;
    silent_timeouts_ = 0;
}

void LinkSupervisor::drop_if_failed() {
    if (!link_.is_open() || link_.received().failure.empty()) {
        return;
    }
    const Instant last_byte_at = link_.received().last_byte_at;
    if (!settings_.endpoint.is_serial() && requests_ > 0 && last_byte_at > opened_at_ &&
        link_.now() < last_byte_at + early_close) {
        early_closes_ = std::min(early_closes_ + 1, 2);
        last_early_close_ = link_.now();
    }
    drop(link_.received().failure);
}

void LinkSupervisor::drop_if_closing() {
    if (requests_ > 0 && early_closes_ == 2 &&
        link_.now() < last_early_close_ + lasting_connection) {
        link_.close();
    }
}

void LinkSupervisor::drop(const std::string& cause) {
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

void LinkSupervisor::drop_if_stale() {
    link_.read_available();
    drop_if_failed();
    if (!settings_.endpoint.is_serial() && requests_ > 0 &&
        (early_closes_ > 0 || link_.now() > link_.received().last_byte_at + idle_after)) {
        link_.close();
    }
}

void LinkSupervisor::on_request() {
    if (link_.received().last_byte_at > last_request_) {
        silent_timeouts_ = 0;
        if (requests_ > 0 && !logged_problem_.empty()) {
            log::info("bus {}: {} works again", settings_.id, to_string(settings_.endpoint));
            logged_problem_.clear();
        }
    }
    last_request_ = link_.now();
    if (last_request_ > opened_at_ + lasting_connection) {
        early_closes_ = 0;
    }
    was_idle_ = last_request_ > link_.received().last_byte_at + idle_after;
    requests_ = std::min(requests_ + 1, 2);
}

void LinkSupervisor::on_timeout() {
    if (!settings_.endpoint.is_serial() &&
        (was_idle_ || ++silent_timeouts_ >= timeouts_before_reconnect)) {
        drop("nothing comes back");
    }
}

void LinkSupervisor::fail(const std::string& problem) {
    monitor_.count(Fault::link);
    reconnect_at_ = link_.now() + reconnect_delay;
    problem_ = problem;
    if (logged_problem_ != problem) {
        logged_problem_ = problem;
        log::warning("bus {}: {}", settings_.id, problem);
    }
}

} // namespace busbar::bus
