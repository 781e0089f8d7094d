#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "simulator/core/device_options.hpp"
#include "simulator/core/simulated_device.hpp"

namespace busbar::adapters {
class Catalogue;
}
namespace busbar::profile {
struct Profile;
}

namespace busbar::simulator {

/// The arguments of a family's `make_…` function.
struct DeviceSetup {
    const adapters::Catalogue& catalogue;
    std::string model;
    std::shared_ptr<const profile::Profile> profile; ///< With the model's default options.
    std::uint8_t unit_id = 1;
    unsigned seed = 1; ///< Differs from device to device.
    DeviceOptions options;
};

} // namespace busbar::simulator
