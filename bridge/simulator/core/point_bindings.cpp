#include "simulator/core/point_bindings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace busbar::simulator {

void PointBindings::attach(PlantModel& source, std::string prefix) {
    sources_.emplace_back(&source, std::move(prefix));
}

bool PointBindings::bind(const profile::Point& point, ValueGetter feed) {
    const auto [place, added] = bound_.try_emplace(&point);
    const bool changed = added || feed || place->second;
    place->second = std::move(feed);
    return changed;
}

ValueGetter PointBindings::find(const profile::Point& point) const {
    if (const auto bound = bound_.find(&point); bound != bound_.end()) {
        return bound->second;
    }
    const std::string_view name = point.info.name;
    for (const auto& [source, prefix] : sources_) {
        if (name.starts_with(prefix)) {
            if (auto feed = source->feed(name.substr(prefix.size()))) {
                return feed;
            }
        }
    }
    return {};
}

void PointBindings::advance(Duration elapsed) {
    for (auto entry = sources_.begin(); entry != sources_.end(); ++entry) {
        PlantModel* source = entry->first;
        // A source may be attached under several prefixes.
        if (std::none_of(sources_.begin(), entry,
                         [source](const auto& earlier) { return earlier.first == source; })) {
            source->advance(elapsed);
        }
    }
}

Value to_value(const profile::Point& point, double fed) {
    if (point.encoding.gives == PointType::boolean) {
        return fed != 0;
    }
    if (point.encoding.gives == PointType::choice) {
        const auto& labels = point.encoding.labels;
        const auto label =
            std::ranges::find(labels, Decimal(std::llround(fed)), &profile::Label::raw);
        return label == labels.end() ? Value() : Value(label->text);
    }
    static constexpr std::array powers_of_ten{1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    const int decimals = std::clamp(point.info.decimals, 0, 6);
    return Decimal(std::llround(fed * powers_of_ten.at(decimals)), -decimals);
}

} // namespace busbar::simulator
