#include "delivery/selection.hpp"

#include <algorithm>

#include <fnmatch.h>

#include "support/text.hpp"

namespace busbar::delivery {
namespace {

/// Ids and the names of points are in lower case.
std::vector<std::string> names_in(const yaml::Node& list) {
    std::vector<std::string> names;
    for (const yaml::Node& item : list.one_or_many()) {
        names.push_back(text::lower(text::trim(item.text())));
    }
    if (names.empty()) {
        list.fail("'" + list.key() + "' is empty; remove the key to select all");
    }
    return names;
}

} // namespace

bool selects(const std::string& pattern, const PointInfo& point) {
    return pattern == "featured" ? point.prominence != Prominence::ordinary
                                 : ::fnmatch(pattern.c_str(), point.name.c_str(), 0) == 0;
}

bool Selection::has_point(const PointInfo& point) const {
    return points.empty() || std::ranges::any_of(points, [&point](const std::string& pattern) {
               return selects(pattern, point);
           });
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
    const std::vector<std::string> ids = names_in(list);
    return {ids.begin(), ids.end()};
}

std::vector<std::string> parse_points(const yaml::Node& list) {
    return names_in(list);
}

double parse_max_rate(const yaml::Node& rate) {
    const std::optional<Decimal> number = Decimal::parse(rate.text());
    if (!number || *number < Decimal(1, -2) || *number > 1'000'000) {
        rate.fail("'max_rate' is a number of messages a second, from 0.01 to 1000000");
    }
    return number->to_double();
}

} // namespace busbar::delivery
