#include "service/jobs/refusal_limiter.hpp"

namespace busbar::service {

bool RefusalLimiter::is_flooding(const Caller& caller) const {
    const auto found = callers_.find({caller.channel, caller.name});
    return found != callers_.end() && found->second.records.wait(loop_.now()) > Duration::zero();
}

bool RefusalLimiter::allow_record(const Caller& caller, const Job& job) {
    CallerRefusals& refusals = callers_[{caller.channel, caller.name}];
    if (!is_flooding(caller)) {
        refusals.records.spend(loop_.now());
        return true;
    }
    ++refusals.unrecorded;
    refusals.last = job;
    flush_timer_.start(period);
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
