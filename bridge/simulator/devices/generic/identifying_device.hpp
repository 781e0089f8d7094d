#pragma once

#include <utility>
#include <vector>

#include "simulator/core/profile_device.hpp"

namespace busbar::simulator {

/// A device that passes its profile's `identify`, and answers function 17 if it has a type code.
class IdentifyingDevice : public ProfileDevice {
public:
    explicit IdentifyingDevice(const profile::ProfilePtr& profile);

    void personalise(DeviceOptions& options) override;

protected:
    /// Call it at the end of the constructor, when the points have their values.
    void take_identity();

    modbus::Words read(modbus::Block block) override;
    modbus::Bytes identity() override;

private:
    bool passes(const profile::IdentifyRow& row);

    /// For a read of exactly these registers. In a longer read they may be part of a measurement.
    std::vector<std::pair<modbus::Block, modbus::Words>> fixed_answers_;
    int firmware_ = 1;
};

} // namespace busbar::simulator
