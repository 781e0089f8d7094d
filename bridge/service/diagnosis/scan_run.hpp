#pragma once

#include "scan/scanner.hpp"
#include "service/diagnosis/diagnosis_rules.hpp"

namespace busbar::service {

/// One scan of a running bus, and afterwards its result. The Asio thread only.
class ScanRun {
public:
    ScanRun(async::EventLoop loop, const Fleet& fleet, std::shared_ptr<Bus> its_bus,
            std::string units, const std::vector<std::uint8_t>& unit_ids);

    /// Never throws. This object must outlive the task.
    Task<> run(ScanSettings settings);
    /// Makes `run` end after the request that is on the wire.
    void cancel(const std::string& cause);
    Task<> wait_for_end(Duration longest);

    bool finished() const { return status_ != ScanStatus::running; }
    /// Null once the scan has ended.
    const std::shared_ptr<Bus>& scanned_bus() const { return bus_; }
    /// Its state, compared with the config as it is now.
    Scan view(bool config_has_devices_key) const;

private:
    std::vector<std::uint8_t> list_online_devices(const std::vector<std::uint8_t>& unit_ids);
    Task<> search(const ScanSettings& settings);
    Task<modbus::Reply> exchange(std::uint8_t unit_id, modbus::Request request);
    Task<> leave_room_for_polls();
    Task<> rest_until(Instant end);
    Task<device::Recognised> recognise(const ScanSettings& settings, std::uint8_t unit_id,
                                       device::Session& session);
    Task<Devices> reached_through(std::uint8_t unit_id);
    void require_no_error() const;

    async::EventLoop loop_;
    const Fleet& fleet_;
    std::shared_ptr<Bus> bus_;
    std::string bus_id_;
    std::string units_;
    std::size_t total_;
    std::vector<scan::FoundDevice> online_; ///< Configured devices, which need no request.
    scan::Scanner scanner_;
    async::Signal changed_{loop_};

    ScanStatus status_ = ScanStatus::running;
    std::optional<Error> error_;
    bool ignores_ids_ = false;
    std::map<int, std::string> may_be_; ///< By unit id, as in `FoundDevice`.
    Devices reached_;                   ///< By the requests of the recognition that is running.
    Instant last_began_{};
    Instant last_ended_{};
    bool last_was_answered_ = true;
};

} // namespace busbar::service
