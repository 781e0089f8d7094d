#pragma once

#include <memory>

#include "service/fleet/device.hpp"

namespace busbar::service {

/// Keeps the device identified and its groups read, from `start` until it retires.
/// `rank` numbers the devices, so that their polls can be spread out.
Task<> poll_device(std::shared_ptr<Device> device, std::size_t rank, Instant start);

} // namespace busbar::service
