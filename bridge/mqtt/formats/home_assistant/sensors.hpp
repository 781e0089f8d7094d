#pragma once

#include "mqtt/formats/home_assistant/component.hpp"

namespace busbar::mqtt::home_assistant {

/// One for each polled point, of which about 20 are enabled.
std::vector<Component> point_sensors(const std::vector<PolledPoint>& points);
Component alarm_events(std::string event_topic);
Component last_command(const std::string& result_topic);

} // namespace busbar::mqtt::home_assistant
