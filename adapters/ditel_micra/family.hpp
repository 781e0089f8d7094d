#pragma once

#include "profile/device_family.hpp"

namespace busbar::ditel_micra {

/// The MICRA-E panel meter.
profile::DeviceFamily family();

} // namespace busbar::ditel_micra
