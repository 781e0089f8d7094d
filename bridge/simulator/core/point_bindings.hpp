#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "profile/profile.hpp"
#include "simulator/plant/plant_model.hpp"

namespace busbar::simulator {

/// Knows where each point of a unit takes its value from.
class PointBindings {
public:
    void attach(PlantModel& source, std::string prefix);
    /// An empty feed leaves the point to its stored registers. False if it was so already.
    bool bind(const profile::Point& point, ValueGetter feed);
    /// Empty if nothing feeds the point.
    ValueGetter find(const profile::Point& point) const;
    void advance(Duration elapsed);

private:
    std::vector<std::pair<PlantModel*, std::string>> sources_;
    std::map<const profile::Point*, ValueGetter> bound_;
};

/// What a feed's number means for that point.
Value to_value(const profile::Point& point, double fed);

} // namespace busbar::simulator
