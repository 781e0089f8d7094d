#pragma once

#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// ThingsBoard's gateway API, which docs/thingsboard.md describes.
std::unique_ptr<Format> make_thingsboard_format(const FormatContext& context);

} // namespace busbar::mqtt
