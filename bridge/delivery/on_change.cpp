#include "delivery/on_change.hpp"

#include "service/state/views.hpp"

namespace busbar::delivery {
namespace {

Deadband deadband_of(const PointInfo& point, const OnChange& rules) {
    auto found = rules.deadbands.find(point.name);
    if (found == rules.deadbands.end()) {
        found = rules.deadbands.find(point.unit);
    }
    if (found == rules.deadbands.end() && !point.counter) {
        found = rules.deadbands.find("default");
    }
    return found == rules.deadbands.end() ? Deadband() : found->second;
}

bool exceeds(Deadband deadband, Decimal before, Decimal after) {
    const auto allowed =
        deadband.percent ? before.abs() * deadband.amount * Decimal(1, -2) : deadband.amount;
    return (after - before).abs() > allowed;
}

/// `number_differs` decides for a point that has two different numbers.
bool differs(const service::Reading& sent, const service::Reading& now,
             const auto& number_differs) {
    if (sent.description != now.description) {
        return true;
    }
    const auto& points = now.info().points;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const auto& before = sent.values[i];
        const auto& after = now.values[i];
        if (before != after && (!before.is_number() || !after.is_number() ||
                                number_differs(points[i], before.number(), after.number()))) {
            return true;
        }
    }
    return false;
}

} // namespace

bool has_changed(const service::Reading& sent, const service::Reading& now, const OnChange& rules) {
    return differs(sent, now, [&rules](const PointInfo& point, Decimal before, Decimal after) {
        return exceeds(deadband_of(point, rules), before, after);
    });
}

bool has_changed_state(const service::Reading& sent, const service::Reading& now) {
    return differs(sent, now, [](const PointInfo&, Decimal, Decimal) { return false; });
}

} // namespace busbar::delivery
