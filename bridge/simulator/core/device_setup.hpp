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

/// What a family's `make_…` function is given.
struct DeviceSetup {
    const adapters::Catalogue& catalogue;
    std::string model;
    std::shared_ptr<const profile::Profile> profile; ///< The model's, with default options.
    std::uint8_t unit_id = 1;
    unsigned seed = 1; ///< Differs from unit to unit.
    DeviceOptions options;
};

} // namespace busbar::simulator
