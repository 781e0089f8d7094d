#include "service/counters/restart_watch.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace busbar::service {
namespace {

/// A device can restart unseen between two readings that are this far apart.
constexpr Duration longest_watched_gap = std::chrono::seconds(30);
/// A reset may wait for the bus, and then show late.
constexpr Duration time_for_reset = std::chrono::seconds(15);
/// A device may be silent while it stores a reset. After a longer silence, it may have restarted.
constexpr Duration silence_after_reset = std::chrono::seconds(5);

bool may_reset_counters(const CommandInfo& command, const Description& description) {
    const auto says_so = [](std::string_view word) { return word == "reset" || word == "clear"; };
    const PointInfo* shown = description.find_point(command.shown_by);
    return command.access == Access::erase || (shown != nullptr && shown->counter) ||
           std::ranges::any_of(text::split(command.name, '_'), says_so);
}

} // namespace

void RestartWatch::on_reading(Instant now) {
    if (std::exchange(failed_, false)) {
        outage_ended_ = now;
    }
    if (std::exchange(last_reading_, now) < now - longest_watched_gap) {
        on_gap(now);
    }
}

void RestartWatch::on_command(const CommandInfo& command, const Description& description,
                              Instant now) {
    if (may_reset_counters(command, description)) {
        reset_ = std::make_unique<ResetCommand>(ResetCommand{command.name, now});
    }
}

bool RestartWatch::may_have_restarted(Instant now) const {
    return now < std::max(outage_ended_, gap_ended_) + settling_time;
}

bool RestartWatch::was_reset_since(Instant last_reading) const {
    return reset_ && last_reading < reset_->at + time_for_reset &&
           outage_ended_ <= reset_->at + silence_after_reset;
}

} // namespace busbar::service
