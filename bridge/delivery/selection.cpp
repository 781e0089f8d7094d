#include "delivery/selection.hpp"

#include "yaml/name_list.hpp"

namespace busbar::delivery {

bool Selection::has_point(const PointInfo& point) const {
    return points.empty() || yaml::selects_any(points, point);
}

std::string Selection::shown_problem(const std::string& config_problem) const {
    return devices.empty() || config_problem.empty() ? config_problem
                                                     : "the log of the bridge has the reason";
}

Event Selection::shown(Event event) const {
    if (event.type == EventType::config_refused) {
        const Json& problem = event.details["problem"];
        event.details =
            Json::object({{"problem", shown_problem(problem.is_text() ? problem.text() : "")}});
    }
    return event;
}

std::set<std::string> parse_devices(const yaml::Node& list) {
    const std::vector<std::string> ids = yaml::parse_name_list(list);
    return {ids.begin(), ids.end()};
}

double parse_max_rate(const yaml::Node& rate) {
    const std::optional<Decimal> number = Decimal::parse(rate.text());
    if (!number || *number < Decimal(1, -2) || *number > 1'000'000) {
        rate.fail("'max_rate' is a number of messages a second, from 0.01 to 1000000");
    }
    return number->to_double();
}

} // namespace busbar::delivery
