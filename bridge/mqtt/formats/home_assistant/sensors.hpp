#pragma once

#include "mqtt/formats/home_assistant/component.hpp"

namespace busbar::mqtt::home_assistant {

/// One sensor for each polled point. About 20 of them are enabled.
std::vector<Component> point_sensors(const std::vector<PolledPoint>& points);
Component alarm_events(std::string event_topic);
Component last_command(const std::string& result_topic);

} // namespace busbar::mqtt::home_assistant
