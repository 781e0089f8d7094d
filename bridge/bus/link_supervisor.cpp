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
/// A gateway may need this long for each silent device, before anything comes back.
constexpr Duration silence_for_each_device = 3s;
constexpr Duration longest_silence = 1min;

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
    const bool was_used = settings_.endpoint.transport == modbus::Transport::tcp && requests_ > 0 &&
                          last_byte_at > opened_at_;
    if (was_used && link_.now() < last_byte_at + early_close) {
        early_closes_ = std::min(early_closes_ + 1, 2);
        last_early_close_ = link_.now();
    } else if (was_used && last_byte_at > last_request_) {
        closed_when_idle_ = true;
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
    } else if (requests_ == 0 && !is_dial_in()) {
        fail(fmt::format("{} is unusable: {}; it may allow no more clients",
                         to_string(settings_.endpoint), cause));
    } else {
        log::debug("bus {}: disconnected: {}", settings_.id, cause);
    }
}

void LinkSupervisor::drop_if_stale() {
    link_.read_available();
    drop_if_failed();
    if (settings_.endpoint.transport == modbus::Transport::tcp && requests_ > 0 &&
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

void LinkSupervisor::on_failure() {
    if (link_.restore_settings() && !std::exchange(restored_settings_, true)) {
        log::warning("bus {}: another program has changed the settings of {}, and Busbar has set "
                     "them back; stop that program",
                     settings_.id, settings_.endpoint.path);
    }
}

void LinkSupervisor::on_timeout(int silent_devices) {
    if (settings_.endpoint.is_serial()) {
        return;
    }
    const Instant last_byte_at = link_.received().last_byte_at;
    const Duration silence = link_.now() - last_byte_at;
    bool seems_dead = was_idle_ || ++silent_timeouts_ >= timeouts_before_reconnect;
    if (is_dial_in()) { // A converter may take long to dial again.
        seems_dead = link_.has_newer_connection() || silence > longest_silence;
    } else if (last_byte_at <= opened_at_ && link_.delivered()) {
        // This connection is new and carries the requests. Another would only lose late replies.
        seems_dead = silence > std::min(silent_devices * silence_for_each_device, longest_silence);
    }
    if (seems_dead) {
        drop("nothing comes back");
    }
}

bool LinkSupervisor::needs_proof() const {
    const Duration trusted_for = link_.has_newer_connection() ? reconnect_delay : idle_after;
    return is_dial_in() &&
           link_.now() > link_.received().last_byte_at + trusted_for + settings_.gap;
}

Closing LinkSupervisor::closing() const {
    if (early_closes_ == 2) {
        return Closing::after_each_reply;
    }
    return closed_when_idle_ ? Closing::when_idle : Closing::never;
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
