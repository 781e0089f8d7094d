#pragma once

#include "mqtt/formats/busbar/format_extension.hpp"
#include "mqtt/formats/busbar/topics.hpp"
#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// Busbar's own topics and payloads, which docs/mqtt.md describes. The extension may be null.
std::unique_ptr<Format> make_busbar_format(const FormatContext& context, Topics topics,
                                           std::unique_ptr<FormatExtension> extension);

} // namespace busbar::mqtt
