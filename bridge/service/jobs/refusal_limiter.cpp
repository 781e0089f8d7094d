#include "service/jobs/refusal_limiter.hpp"

namespace busbar::service {
namespace {

/// A caller gets this many records at once, and then one in each period.
constexpr int refusal_burst = 250;
constexpr Duration refusal_period = std::chrono::seconds(10);

} // namespace

bool RefusalLimiter::is_flooding(const Caller& caller) const {
    const auto found = callers_.find({caller.channel, caller.name});
    return found != callers_.end() &&
           found->second.paid_off_at > loop_.now() + (refusal_burst - 1) * refusal_period;
}

bool RefusalLimiter::allow_record(const Caller& caller, const Job& job) {
    CallerRefusals& refusals = callers_[{caller.channel, caller.name}];
    if (!is_flooding(caller)) {
        refusals.paid_off_at = std::max(refusals.paid_off_at, loop_.now()) + refusal_period;
        return true;
    }
    ++refusals.unrecorded;
    refusals.last = job;
    flush_timer_.start(refusal_period);
    return false;
}

void RefusalLimiter::flush() {
    for (auto& [caller, refusals] : callers_) {
        const std::int64_t count = std::exchange(refusals.unrecorded, 0);
        if (count == 0) {
            continue;
        }
        const Job& last = refusals.last;
        Event event{.time = loop_.wall_time(),
                    .device = last.device,
                    .type = EventType::commands_refused,
                    .details = Json::object({{"count", count},
                                             {"caller", caller.second},
                                             {"channel", caller.first},
                                             {"command", last.command},
                                             {"error", to_json(last)["error"]}})};
        journal_.commit({.events = {std::move(event)}}, OnWriteFailure::retry_if_room);
    }
}

} // namespace busbar::service
