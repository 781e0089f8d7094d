#include "profile/exponents.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include <fmt/core.h>

namespace busbar::profile {
namespace {

/// SunSpec's limit. Devices give a value beyond it, such as -32768, for "not implemented".
constexpr int most_exponent = 10;

using DefinedPoints = std::map<std::string, PointDefinition>;

const PointDefinition& exponent_of(const PointDefinition& user, const DefinedPoints& exponents) {
    const std::string& name = user.point.exponent_from;
    const auto found = exponents.find(name);
    if (found == exponents.end()) {
        user.origin.fail(fmt::format("'exponent_from' names '{}', which is not a point", name));
    }
    const Point& exponent = found->second.point;
    if (exponent.computed || exponent.encoding.gives != PointType::number ||
        !exponent.exponent_from.empty()) {
        user.origin.fail(fmt::format(
            "the exponent '{}' must be a number, and cannot have 'exponent_from' itself", name));
    }
    return found->second;
}

/// The points that some `exponent_from` names.
DefinedPoints named_exponents(const std::vector<GroupDefinition>& groups) {
    std::set<std::string> names;
    for (const GroupDefinition& group : groups) {
        for (const PointDefinition& each : group.points) {
            names.insert(each.point.exponent_from);
        }
    }
    DefinedPoints exponents;
    for (const GroupDefinition& group : groups) {
        for (const PointDefinition& each : group.points) {
            if (names.contains(each.point.info.name)) {
                exponents.emplace(each.point.info.name, each);
            }
        }
    }
    return exponents;
}

void add_once(std::vector<std::size_t>& positions, std::size_t position) {
    if (std::ranges::find(positions, position) == positions.end()) {
        positions.push_back(position);
    }
}

} // namespace

std::optional<Decimal> power_of_ten(const Value& exponent) {
    const auto power = exponent.is_number() ? exponent.number().to_integer() : std::nullopt;
    if (!power || *power < -most_exponent || *power > most_exponent) {
        return std::nullopt;
    }
    return Decimal(1, static_cast<int>(*power));
}

void gather_exponents(std::vector<GroupDefinition>& groups) {
    const DefinedPoints exponents = named_exponents(groups);
    for (GroupDefinition& group : groups) {
        DefinedPoints needed;
        for (const PointDefinition& each : group.points) {
            if (!each.point.exponent_from.empty()) {
                needed.try_emplace(each.point.exponent_from, exponent_of(each, exponents));
            }
        }
        for (const PointDefinition& each : group.points) {
            needed.erase(each.point.info.name);
        }
        for (auto& [name, copy] : needed) {
            copy.point.hidden = true;
            group.points.push_back(std::move(copy));
        }
    }
}

void link_exponents(Group& group) {
    std::vector<int> pairs(group.spans.size() + 1);
    for (Point& point : group.points) {
        if (!point.exponent_from.empty()) {
            point.exponent = group.positions.at(point.exponent_from);
            group.has_exponents = true;
            const auto [first, last] = std::minmax(point.span, group.points[*point.exponent].span);
            ++pairs[first + 1];
            --pairs[last + 1];
        }
    }
    std::partial_sum(pairs.begin(), pairs.end(), pairs.begin());
    for (std::size_t span = 0; span < group.spans.size(); ++span) {
        group.spans[span].ties = pairs[span];
    }
}

SeparateExponents separate_exponents(const Group& group, const ReadPlan& plan) {
    const auto read_with = [&](const Point& point) {
        const auto read = std::ranges::upper_bound(plan, point.span, {}, &Read::last);
        return read != plan.end() && read->first <= point.span ? read : plan.end();
    };
    SeparateExponents separate;
    for (const Point& point : group.points) {
        if (!point.exponent) {
            continue;
        }
        const auto value = read_with(point);
        const auto exponent = read_with(group.points[*point.exponent]);
        if (value != exponent && value != plan.end() && exponent != plan.end()) {
            add_once(value < exponent ? separate.read_before : separate.read_after,
                     *point.exponent);
        }
    }
    return separate;
}

} // namespace busbar::profile
