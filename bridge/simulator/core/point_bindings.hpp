#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "profile/profile.hpp"
#include "simulator/plant/plant_model.hpp"

namespace busbar::simulator {

/// Maps each point of a device to the getter of its value.
class PointBindings {
public:
    void attach(PlantModel& model, std::string prefix);
    /// With an empty getter, the point keeps the value in its stored registers. Returns false if
    /// the binding has not changed.
    bool bind(const profile::Point& point, ValueGetter getter);
    /// Empty if the point has no getter.
    ValueGetter find(const profile::Point& point) const;
    void advance(Duration elapsed);

private:
    std::vector<std::pair<PlantModel*, std::string>> models_;
    std::map<const profile::Point*, ValueGetter> bound_;
};

/// Converts a getter's number to a value of the point's type.
Value to_value(const profile::Point& point, double number);

} // namespace busbar::simulator
