#pragma once

#include <functional>
#include <string>

#include "device/factory.hpp"
#include "scan/scan_plan.hpp"
#include "scan/scan_result.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::modbus {
class Link;
}

namespace busbar::scan {

class DeviceDetector;

/// Looks for devices at each setting of a plan. The scanner only reads. The Asio thread only.
class Scanner {
public:
    struct ScanCallbacks {
        /// Reports which unit id is being tried. Each call replaces the previous text.
        std::function<void(const std::string&)> on_progress = [](const std::string&) {};
        /// Reports the start of a setting, a device that was found, or a note.
        std::function<void(const std::string&)> on_message = [](const std::string&) {};
    };

    Scanner(async::EventLoop loop, ScanPlan plan, ScanCallbacks callbacks);

    /// Opens the link at each setting. Throws Error (offline) if it cannot be opened at all.
    Task<> run(device::Recogniser recognise);
    /// Scans a bus that is open already, at the plan's only setting. Throws as the detector does.
    Task<> run_with(DeviceDetector& detector);
    /// Makes `run` end after the current unit id. The result keeps what was found so far.
    void interrupt() { interrupted_ = true; }
    const ScanResult& result() const { return result_; }
    /// How many of the plan's unit ids have been tried at the present setting.
    std::size_t tried() const { return tried_; }

private:
    Task<> try_setting(modbus::Endpoint setting, device::Recogniser recognise, bool first);
    Task<> listen(modbus::Link& link);
    Task<> find_first_device(DeviceDetector& detector);
    Task<> scan_unit_ids(DeviceDetector& detector, const modbus::Endpoint& setting);
    Task<> scan_unit_id(DeviceDetector& detector, std::uint8_t unit_id, bool slow);
    Task<bool> merge_aliases(DeviceDetector& detector);
    void drop_false_conflicts(const modbus::Endpoint& setting);
    void explain_silence();
    void add_note(const std::string& text);

    async::EventLoop loop_;
    ScanPlan plan_;
    ScanCallbacks callbacks_;
    ScanResult result_;
    std::size_t tried_ = 0;
    bool noisy_ = false; ///< The bus was not silent before the scan.
    bool interrupted_ = false;
};

} // namespace busbar::scan
