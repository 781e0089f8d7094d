#pragma once

#include "mqtt/settings.hpp"
#include "service/state/views.hpp"

namespace busbar::mqtt {

/// Whether any value has left its deadband. Only numbers have one, and `default` spares counters,
/// of which a share would be days of consumption.
bool has_changed(const service::Reading& published, const service::Reading& now,
                 const OnChange& rules);

} // namespace busbar::mqtt
