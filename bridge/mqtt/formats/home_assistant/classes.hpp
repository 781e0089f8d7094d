#pragma once

#include <string_view>

#include "model/point.hpp"

namespace busbar::mqtt::home_assistant {

/// Each is empty where none applies.
struct SensorClasses {
    std::string_view device_class;
    std::string_view state_class;
};

/// Only pairs that Home Assistant accepts with the point's unit: it drops an entity for another.
SensorClasses classes_of_number(const PointInfo& point);
std::string_view class_of_boolean(const PointInfo& point);

} // namespace busbar::mqtt::home_assistant
