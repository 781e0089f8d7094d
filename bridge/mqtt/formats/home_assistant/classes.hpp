#pragma once

#include <string_view>

#include "model/point.hpp"

namespace busbar::mqtt::home_assistant {

/// A member is empty if no class applies.
struct SensorClasses {
    std::string_view device_class;
    std::string_view state_class;
};

/// Home Assistant drops an entity whose classes do not suit its unit.
SensorClasses classes_of_number(const PointInfo& point);
std::string_view class_of_boolean(const PointInfo& point);

} // namespace busbar::mqtt::home_assistant
