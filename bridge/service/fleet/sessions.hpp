#pragma once

#include "bus/scheduling.hpp"
#include "device/session.hpp"
#include "service/fleet/device.hpp"

namespace busbar::service {

inline constexpr const char* retired_message =
    "the bridge is stopping, or the device's settings have changed";

/// Whether a reply to a read has more than zeros, or than ones. While a device starts, it or its
/// converter may answer each read with those.
bool has_data(const modbus::Reply& reply);

/// The part that every kind of session shares. The device must outlive it.
class DeviceSession : public device::Session {
public:
    Task<> pause(Duration duration) override;
    void step(std::string what, std::int64_t done, std::int64_t total) override;
    Task<> add_row(Json row) override;
    std::string device_name() const override { return device_.id(); }
    Instant now() const override;
    DeviceTime wall_clock() const override;
    DeviceTime trusted_wall_clock() const override;
    bool ascii() const override;
    Task<Json> recall(std::string key) override;
    Task<> remember(std::string key, Json value) override;

protected:
    explicit DeviceSession(Device& device);

    Device& device() const { return device_; }
    /// Sends nothing after the device's cutoff.
    Task<modbus::Reply> send(modbus::Request request, bus::Scheduling scheduling);

private:
    Device& device_;
};

/// For reads of a device that is responding. They are cancelled as soon as it is not.
class ReadSession : public DeviceSession {
public:
    ReadSession(Device& device, bus::Priority priority, Instant due);

    Task<modbus::Reply> exchange(modbus::Request request) override;
    bool used_bus() const { return used_bus_; }

private:
    bus::Scheduling scheduling_;
    bool used_bus_ = false;
};

/// For finding out whether a device answers, and which model it is.
class IdentifySession : public DeviceSession {
public:
    /// With `probe`, a request gets one short try until the device has answered.
    IdentifySession(Device& device, bool probe);

    Task<modbus::Reply> exchange(modbus::Request request) override;
    /// Whether any reply has passed `has_data`.
    bool saw_data() const { return saw_data_; }

private:
    bus::Priority priority() const;

    Instant began_;
    bool probe_;
    bool answered_ = false;
    bool saw_data_ = false;
};

} // namespace busbar::service
