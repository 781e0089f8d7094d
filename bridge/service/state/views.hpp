#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/description.hpp"
#include "model/value.hpp"

/// Immutable snapshots of a device, which any thread may keep.
namespace busbar::service {

/// The group that the service adds for a device's thresholds, and how its points begin.
inline constexpr std::string_view thresholds_group = "thresholds";
inline constexpr std::string_view threshold_prefix = "threshold_";

/// One group as it was read at one time.
struct Reading {
    std::string device;
    std::shared_ptr<const Description> description;
    std::size_t group = 0;
    Timestamp time;
    std::vector<Value> values; ///< In the order of the group's points.
    std::string json;          ///< `{"device","time","values"}`, written once for all front ends.

    const GroupInfo& info() const { return description->groups[group]; }
    /// Null if the group has no such point.
    const Value* find(std::string_view point) const;
    /// The list of the active alarms. Null if the group has none, or if it is not known.
    const Value* alarms() const;
    /// What stands between the braces of `values` in `json`.
    std::string_view members() const;
};

using ReadingPtr = std::shared_ptr<const Reading>;

enum class DeviceStatus { connecting, online, offline };

std::string_view to_string(DeviceStatus status);

struct PolledGroup {
    std::size_t group = 0;
    Duration every{};

    bool operator==(const PolledGroup&) const = default;
};

struct DeviceView {
    std::string id;
    std::string name; ///< For display; the id unless the config gives one.
    std::string bus;
    int unit_id = 0;
    Access access = Access::read;
    DeviceStatus status = DeviceStatus::connecting;
    std::string problem; ///< Why it is not online, and what to try.
    std::string firmware;
    /// Null until a device without a configured model is identified.
    std::shared_ptr<const Description> description;
    /// The description may still change, when the device tells its firmware or its layout.
    bool provisional = false;
    std::vector<PolledGroup> polled;
    std::map<std::string, std::string> configured_alarm_names; ///< By code; see `alarm_names`.
    std::optional<Duration> watch_settings;                    ///< The period of its snapshots.
};

using DevicePtr = std::shared_ptr<const DeviceView>;

/// An alarm of the device itself, or a threshold, that has been raised and not cleared.
struct StandingAlarm {
    std::string code;
    std::string name;               ///< Empty if it has none.
    std::optional<Timestamp> since; ///< The time of its event; none if that is lost.
};

/// `{"alarm", "name", "since"}`
Json to_json(const StandingAlarm& alarm);

/// Null if there is no device, if it is not yet identified, or if it has no such command.
const CommandInfo* command_of(const DevicePtr& device, const std::string& name);

/// Whether a polled group has the point `alarms`. True for a device that is not yet identified.
bool polls_alarms(const DeviceView& device);

/// By code: the config's names, and the model's for the rest.
std::map<std::string, std::string> alarm_names(const DeviceView& device);

/// An item of `GET /devices`.
Json summary_json(const DeviceView& device);
/// `GET /devices/{id}`.
Json detail_json(const DeviceView& device);
/// The retained `info` message: no status, and the polled groups' points only.
Json info_json(const DeviceView& device);
/// `GET /devices/{id}/state`, from the device's latest readings.
std::string state_json(const DeviceView& device, const std::vector<ReadingPtr>& readings,
                       const std::vector<std::string>& stale_groups);

} // namespace busbar::service
