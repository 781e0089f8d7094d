#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "bus/fault.hpp"

namespace busbar::bus {

/// What went wrong after a request of a scan, or a late reply to any request.
struct ScanFault {
    std::int64_t request = 0; ///< The number of the last request on the bus.
    std::uint8_t asked = 0;   ///< The unit id of that request.
    std::uint8_t sender = 0;
    Fault fault = Fault::none;
    std::size_t size = 0; ///< Of the received bytes.
};

using ScanListener = std::function<void(const ScanFault&)>;

} // namespace busbar::bus
