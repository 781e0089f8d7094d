#pragma once

#include <optional>

#include "service/fleet/sessions.hpp"

namespace busbar::service {

/// Whether reading a parameter first selects it with writes, as on the models without a table. That
/// would redirect a write for which another master has selected another parameter.
bool selects_parameters(const Device& device);

/// For reading the parameters of one snapshot, at the lowest priority. It holds the procedure lock,
/// and between two parameters it lets all who wait for that lock go first. Its requests throw Error
/// (cancelled) once the values so far may no longer belong to the values that follow.
class SnapshotSession : public DeviceSession {
public:
    explicit SnapshotSession(Device& device);

    /// Runs `backup_parameters`, for all parameters if the list is empty.
    Task<Json> back_up(Json::Array parameters);
    /// Throws Error if neither the parameters so far nor the measurements show any data, as while
    /// the device starts.
    Task<> require_data();

    Task<modbus::Reply> exchange(modbus::Request request) override;
    void step(std::string what, std::int64_t done, std::int64_t total) override;

private:
    bool outdated() const;
    Task<> wait_for_turn();

    Access access_;
    Device::SnapshotTriggers began_with_;
    std::optional<async::Lock::Claim> claim_;
    std::string step_ = "the backup";
    bool between_parameters_ = true;
    bool saw_data_ = false;
};

} // namespace busbar::service
