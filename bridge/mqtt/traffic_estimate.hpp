#pragma once

#include <vector>

#include "mqtt/settings.hpp"
#include "service/state/views.hpp"

namespace busbar::mqtt {

/// In both directions, over 30 days.
struct MonthlyTraffic {
    double mqtt_megabytes = 0;
    double megabytes = 0; ///< With the headers of TLS, TCP and IP, as a carrier counts them.
};

/// What a destination exchanges while its connection lasts, without events, commands and the saving
/// of `on_change`. `devices` are the destination's, with all their points.
MonthlyTraffic estimate_traffic(const Settings& settings, const std::string& bridge,
                                const std::vector<service::DeviceView>& devices);

} // namespace busbar::mqtt
