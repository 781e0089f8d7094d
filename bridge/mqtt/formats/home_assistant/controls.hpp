#pragma once

#include "mqtt/formats/home_assistant/component.hpp"

namespace busbar::mqtt::home_assistant {

/// Buttons, selects, switches and numbers for the commands that `access` allows, going by the shape
/// of their required arguments. Those that erase, only read, or need typing get none.
std::vector<Component> controls(const service::DeviceView& device, const Topics& topics,
                                const std::vector<PolledPoint>& points, Access access);

} // namespace busbar::mqtt::home_assistant
