#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "profile/definition.hpp"

/// Points whose power of ten is in another point: `exponent_from`.
namespace busbar::profile {

/// The factor that an exponent stands for. None if the exponent is null or absurd.
std::optional<Decimal> power_of_ten(const Value& exponent);

/// Checks each `exponent_from`. A group gets a hidden copy of each exponent that it needs from
/// another group, so that one poll reads both. Throws FileError.
void gather_exponents(std::vector<GroupDefinition>& groups);
/// Fills in the position of each point's exponent, and asks the planner to read the two together.
void link_exponents(Group& group);

/// The exponents that a plan reads in another request than a value that needs them. The device may
/// change its scale between the two requests, so these exponents are also read on the other side
/// of the value. Both lists hold positions in the group's points.
struct SeparateExponents {
    std::vector<std::size_t> read_before;
    std::vector<std::size_t> read_after;
};

SeparateExponents separate_exponents(const Group& group, const ReadPlan& plan);

} // namespace busbar::profile
