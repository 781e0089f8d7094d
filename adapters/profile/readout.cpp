#include "profile/readout.hpp"

#include <utility>

namespace busbar::profile {

Readout::Readout(ProfilePtr profile, std::size_t group, std::vector<Value> values)
    : profile_(std::move(profile)), group_(group), values_(std::move(values)) {}

Value Readout::get(std::string_view point) const {
    const auto& positions = profile_->groups[group_].positions;
    const auto found = positions.find(point);
    return found == positions.end() ? Value() : values_[found->second];
}

void Readout::set(std::string_view point, Value value) {
    const auto& positions = profile_->groups[group_].positions;
    if (const auto found = positions.find(point); found != positions.end()) {
        values_[found->second] = std::move(value);
    }
}

void Readout::clear_if(const std::function<bool(const Point&, const Value&)>& test) {
    const std::vector<Point>& points = profile_->groups[group_].points;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (test(points[i], values_[i])) {
            values_[i] = {};
        }
    }
}

std::vector<Value> Readout::published() && {
    values_.resize(profile_->groups[group_].published);
    return std::move(values_);
}

} // namespace busbar::profile
