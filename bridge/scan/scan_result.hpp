#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "modbus/endpoint.hpp"
#include "model/json.hpp"
#include "model/time.hpp"

namespace busbar::scan {

struct FoundDevice {
    int unit_id = 0;
    modbus::Endpoint setting;
    std::string model;                   ///< Empty if unknown.
    std::string title;                   ///< Of the model.
    std::vector<std::string> candidates; ///< What it may be, if `model` is empty.
    std::string firmware;
    std::string evidence;     ///< A description of what the device answered.
    bool shares_code = false; ///< Another model has the same type code.
    bool conflict = false;    ///< Duplicate or damaged replies suggest two devices on this unit id.
    bool slow = false;        ///< The device answered only after the scan's timeout.
    std::string may_be;       ///< A configured device that may answer at this unit id too.
};

struct ScanResult {
    std::vector<FoundDevice> devices;
    std::vector<std::string> notes; ///< Remarks about the whole bus.
    bool echo = false;
    // As they were given to the scan.
    std::optional<Duration> timeout;
    Duration connect_delay{};
    bool lenient = false;
    std::string profiles; ///< The folder of the user's profiles.
};

/// "unit 1: dmg800, firmware 9"
std::string describe(const FoundDevice& found);
/// One object for each device.
Json to_json(const ScanResult& result);
/// Returns a config with comments, or an empty string if no device was found. `live_every` replaces
/// the models' default poll period.
std::string to_config(const ScanResult& result, std::optional<Duration> live_every = {});
/// The entries for `devices:` of a config that has this bus already. No entry gets an id that
/// `is_taken`.
std::string to_device_entries(const std::vector<FoundDevice>& devices, const std::string& bus,
                              const std::function<bool(const std::string&)>& is_taken);

} // namespace busbar::scan
