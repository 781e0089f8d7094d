#pragma once

#include <memory>

#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// A Sparkplug B 3.0 edge node.
std::unique_ptr<Format> make_sparkplug_format(const FormatContext& context);

} // namespace busbar::mqtt
