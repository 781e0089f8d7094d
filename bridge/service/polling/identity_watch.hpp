#pragma once

#include "service/fleet/device.hpp"

namespace busbar::service {

/// Compares the model, firmware and serial number of a device with those in the store, and records
/// the events `device_changed`. It keeps none of them in memory. One call at a time.
class IdentityWatch {
public:
    /// The device must outlive the watch.
    explicit IdentityWatch(Device& device) : device_(&device) {}

    /// The device has just passed `identify`.
    void on_identified();
    /// The device has just failed `identify`. Without `saw_data`, it may only be starting.
    Task<> on_failure(ErrorCode cause, bool saw_data);

    /// When `check` is to be called next, unless the device's identity is in doubt earlier.
    Instant due() const { return due_; }
    /// For a device that is responding.
    Task<> check(bus::Priority priority);

private:
    /// False if it should be repeated soon.
    Task<bool> compare(device::Session& session, bool identify);
    Task<Json> read_identity(device::Session& session, bool identify);
    Task<> record_wrong_model(bool may_be_starting);
    Task<Json> noted_identity();
    bool record(const Json& noted, const Json& identity, bool changed);

    Device* device_;
    Instant due_ = Instant::max();
    Instant wrong_since_ = Instant::max();
    int failed_checks_ = 0;
    bool wrong_model_judged_ = false;
    /// It may be starting, and no other model was recognised in its place.
    bool seems_to_start_ = false;
};

} // namespace busbar::service
