#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bus/settings.hpp"
#include "device/factory.hpp"
#include "history/settings.hpp"
#include "service/alarms/threshold.hpp"
#include "service/snapshots/watch_config.hpp"
#include "service/state/views.hpp"
#include "support/time_zone.hpp"
#include "yaml/node.hpp"

namespace busbar::modbus {
class Link;
}

namespace busbar::service {

/// How to make a device's adapter. The config loader fills it in, as the service knows no model.
struct Driver {
    std::string model;                   ///< Empty: the device is to be identified.
    device::AdapterFactory make_adapter; ///< With a model.
    device::Recogniser recognise;        ///< Without one.
    std::string fingerprint;             ///< Changes with the model's profile and options.
    std::uint64_t user_profiles = 0;     ///< Without a model: changes with any of the user's.

    bool operator==(const Driver& other) const {
        return model == other.model && fingerprint == other.fingerprint;
    }
};

/// One entry of `devices:`.
struct DeviceSettings {
    std::string id;
    std::string name; ///< For display; the id unless the config gives one.
    std::string bus;
    int unit_id = 1;
    Access access = Access::read;
    std::map<std::string, std::optional<Duration>> poll; ///< Overrides by group; none is `off`.
    TimeZone time_zone;                                  ///< Of its clock.
    std::map<std::string, std::string> alarm_names;      ///< By code.
    std::optional<Duration> log_every = std::chrono::seconds(10); ///< None is `off`.
    std::vector<Threshold> thresholds;
    std::optional<Duration> sync_clock;        ///< None is `off`.
    std::optional<WatchConfig> watch_settings; ///< None is `off`.
    Driver driver;

    bool operator==(const DeviceSettings&) const = default;
};

/// What a scan needs from the config loader, as the service knows no model.
struct ScanSettings {
    device::Recogniser recognise;
    /// The gap that is safe for any model. It is a function, because it loads every signature.
    std::function<Duration()> longest_gap;
    bool config_has_devices_key = true;
};

struct Settings {
    std::vector<bus::Settings> buses;
    std::vector<DeviceSettings> devices;      ///< In config order; each names one of the buses.
    TimeZone time_zone;                       ///< Of the plant's days and months.
    std::optional<history::Settings> history; ///< None: history is off.
    ScanSettings scan;
};

/// Makes the serial port or socket of a bus. Tests give links on a virtual clock.
using LinkFactory = std::function<std::shared_ptr<modbus::Link>(const modbus::Endpoint&)>;

/// The value of a `time_zone` key.
TimeZone parse_zone(const yaml::Node& node);

/// Reads an entry whose key is the device's id. It allows `model` and the model's `option_keys`,
/// but leaves them and `driver` to the caller. `description` is null if no model is configured.
DeviceSettings parse_device_settings(const yaml::Node& device,
                                     const std::vector<std::string>& option_keys,
                                     const Description* description);

/// The groups that the device polls, and how often: the model's defaults under its overrides.
std::vector<PolledGroup> polled_groups(const DeviceSettings& settings,
                                       const Description& description);

} // namespace busbar::service
