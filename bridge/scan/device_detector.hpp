#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>

#include "bus/arbiter.hpp"
#include "device/factory.hpp"
#include "scan/scan_result.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::scan {

/// The detector's way to the devices. A running bridge adds its own rules to both functions.
struct BusAccess {
    /// Sends one request, with `Scheduling::scanning`.
    std::function<Task<modbus::Reply>(std::uint8_t unit_id, modbus::Request)> exchange;
    std::function<Task<device::Recognised>(std::uint8_t unit_id, device::Session&)> recognise;
};

/// Finds out whether a device answers at a unit id, and which model it is. The detector only reads.
/// The Asio thread only.
class DeviceDetector {
public:
    /// `timeout` must be at least the arbiter's timeout, and `gap` is safe for any device. On a
    /// `noisy` bus, a damaged frame does not show that a device is present.
    DeviceDetector(async::EventLoop loop, bus::Arbiter& arbiter, BusAccess access, Duration timeout,
                   Duration gap, bool noisy);
    DeviceDetector(const DeviceDetector&) = delete;
    DeviceDetector& operator=(const DeviceDetector&) = delete;
    ~DeviceDetector();

    /// Names a harmless read that a device answers, with which a gateway can be measured.
    void set_answered(std::uint8_t unit_id, modbus::Pdu read) {
        answered_.emplace(unit_id, std::move(read));
    }
    bool has_answer() const { return answered_.has_value(); }
    /// Whether it is still unknown how long a gateway waits for a silent device.
    bool gateway_is_unknown() const;
    /// Asks so slowly that no requests pile up in such a gateway. Returns whether a device answers.
    Task<bool> knock(std::uint8_t unit_id);
    /// Returns none if no device answers. A `slow` device gets a much longer timeout.
    /// Throws Error if the link fails, or if the scan is cancelled.
    Task<std::optional<FoundDevice>> detect(std::uint8_t unit_id, bool slow);
    /// Those whose replies arrived after their timeout.
    const std::set<std::uint8_t>& late_unit_ids() const { return late_unit_ids_; }
    /// What was wrong with the last reply that could not be used. Empty if there was none.
    const std::string& last_damage() const { return last_damage_; }

private:
    enum class ResponseKind { nothing, damaged, reply };

    Task<ResponseKind> send_request(std::uint8_t unit_id, modbus::Pdu pdu, Duration timeout);
    Task<> measure_gateway(std::uint8_t silent_unit_id);
    Task<> identify(FoundDevice& found, Duration timeout);
    void on_fault(const bus::ScanFault& seen);

    async::EventLoop loop_;
    bus::Arbiter& arbiter_;
    BusAccess access_;
    Duration timeout_;
    Duration gap_;
    bool noisy_;
    bool after_reply_ = false; ///< If not, a timeout has already made the gap.
    /// A request that a device has answered.
    std::optional<std::pair<std::uint8_t, modbus::Pdu>> answered_;
    int failed_measurements_ = 0; ///< In a row.
    std::set<std::uint8_t> knocked_in_vain_;
    std::set<std::uint8_t> late_unit_ids_;
    std::string last_damage_;
    std::int64_t damaged_frames_ = 0;
    /// For each unit id, the numbers of the requests that got a damaged or a second reply.
    std::map<std::uint8_t, std::set<std::int64_t>> disturbed_requests_;
};

} // namespace busbar::scan
