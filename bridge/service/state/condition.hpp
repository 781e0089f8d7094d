#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "service/state/views.hpp"

namespace busbar::service {

/// Why a device may have a trouble that its standing alarms do not show.
enum class Doubt {
    connecting,
    offline,
    alarms_not_polled,
    alarms_not_read, ///< The list of alarms is null, or a threshold is.
    unlisted_alarm,  ///< The device reports an alarm that does not stand.
    stale,
};

std::string_view to_string(Doubt doubt);

/// What is known of a device at one time. This is the one rule for fresh, stale and unknown.
class Condition {
public:
    Condition(DevicePtr device, std::vector<ReadingPtr> readings, Timestamp now);

    /// The polled groups whose reading has missed its turn several times.
    std::vector<std::string> stale_groups() const;
    /// Null if the point is not polled, or not known.
    Value value(std::string_view point) const;
    /// None if the standing alarms are all that is wrong.
    std::optional<Doubt> doubt(const std::vector<StandingAlarm>& standing) const;
    /// Of a genset. Each is false unless a fresh reading says so.
    bool engine_running() const;
    bool mains_failed() const;

private:
    bool is_stale(const Reading& reading) const;
    /// Of the polled group that has the point. Null if there is none.
    const Reading* reading_with(std::string_view point) const;
    Value fresh_value(std::string_view point) const;
    std::optional<Doubt> doubt_of_alarms(const std::vector<StandingAlarm>& standing) const;

    DevicePtr device_;
    std::vector<ReadingPtr> readings_;
    Timestamp now_;
};

} // namespace busbar::service
