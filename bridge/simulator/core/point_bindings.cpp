#include "simulator/core/point_bindings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace busbar::simulator {

void PointBindings::attach(PlantModel& model, std::string prefix) {
    models_.emplace_back(&model, std::move(prefix));
}

bool PointBindings::bind(const profile::Point& point, ValueGetter getter) {
    const auto [place, added] = bound_.try_emplace(&point);
    const bool changed = added || getter || place->second;
    place->second = std::move(getter);
    return changed;
}

ValueGetter PointBindings::find(const profile::Point& point) const {
    if (const auto bound = bound_.find(&point); bound != bound_.end()) {
        return bound->second;
    }
    const std::string_view name = point.info.name;
    for (const auto& [model, prefix] : models_) {
        if (name.starts_with(prefix)) {
            if (auto getter = model->getter(name.substr(prefix.size()))) {
                return getter;
            }
        }
    }
    return {};
}

void PointBindings::advance(Duration elapsed) {
    for (auto entry = models_.begin(); entry != models_.end(); ++entry) {
        PlantModel* model = entry->first;
        // A model may be attached under several prefixes.
        if (std::none_of(models_.begin(), entry,
                         [model](const auto& earlier) { return earlier.first == model; })) {
            model->advance(elapsed);
        }
    }
}

Value to_value(const profile::Point& point, double number) {
    if (point.encoding.gives == PointType::boolean) {
        return number != 0;
    }
    if (point.encoding.gives == PointType::choice) {
        const auto& labels = point.encoding.labels;
        const auto label =
            std::ranges::find(labels, Decimal(std::llround(number)), &profile::Label::raw);
        return label == labels.end() ? Value() : Value(label->text);
    }
    static constexpr std::array powers_of_ten{1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    const int decimals = std::clamp(point.info.decimals, 0, 6);
    return Decimal(std::llround(number * powers_of_ten.at(decimals)), -decimals);
}

} // namespace busbar::simulator
