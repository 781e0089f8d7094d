#pragma once

#include "mqtt/formats/home_assistant/component.hpp"

namespace busbar::mqtt::home_assistant {

/// Buttons, selects, switches and numbers for the commands that `access` allows. The required
/// arguments decide which control a command gets. A command that erases, only reads, or needs a
/// text gets no control.
std::vector<Component> controls(const service::DeviceView& device, const Topics& topics,
                                const std::vector<PolledPoint>& points, Access access);

} // namespace busbar::mqtt::home_assistant
