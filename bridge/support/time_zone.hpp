#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "support/chrono.hpp"

namespace busbar {

/// A zone of the system's time zone database. Any thread may use it.
class TimeZone {
public:
    /// This machine's own zone.
    TimeZone() = default;
    /// By its IANA name, such as `Europe/Rome`; none if there is no such zone.
    static std::optional<TimeZone> find(const std::string& name);

    /// The IANA name. For a machine that does not name its zone, an abbreviation such as `CET`.
    std::string name() const;

    std::chrono::local_seconds to_local(std::chrono::sys_seconds time) const;
    /// Of a time that occurs twice, the first. A time that the clocks skip is taken with the offset
    /// before the change, so the midnight of any date gives the start of that day.
    std::chrono::sys_seconds to_utc(std::chrono::local_seconds time) const;

    bool operator==(const TimeZone&) const = default;

private:
    std::string name_; ///< Empty for this machine's zone.
};

/// Parses `text` with a format of `cctz::parse`. A time without an offset is taken as UTC.
std::optional<Timestamp> parse_time(const std::string& format, const std::string& text);

} // namespace busbar
