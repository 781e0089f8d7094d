#pragma once

#include <string>
#include <vector>

#include "profile/load/profile_row.hpp"
#include "profile/profile.hpp"

/// The steps from a profile file to a Profile. Each throws FileError.
namespace busbar::profile {

/// Admits addresses in the 400001 notation.
constexpr int highest_address = 999'999;

// load_encoding.cpp

bool is_empty_row(const ProfileRow& row);
Encoding load_encoding(const ProfileRow& row, modbus::Table table);
/// Fails at `place` unless the encoding can hold this raw number.
void check_raw(const Encoding& encoding, Decimal raw, const yaml::Node& place);
/// What the variant does to the row's tag; nothing if it has none.
Rescale rescale_of(const ProfileRow& row, const Variant& variant);
void apply(const Rescale& rescale, Encoding& encoding);
/// The labels in their order, each once.
std::vector<std::string> choices_of(const Encoding& encoding);
/// The registers at an address as the file writes it. Fails if they leave the address space.
modbus::Block wire_block(const ProfileRow& row, modbus::Block block, std::int64_t address,
                         int address_base);

// load_points.cpp

/// A point with what only loading needs.
struct PointRow {
    Point point;
    yaml::Node node;
    Defaults defaults;
    bool alone = false;
    bool empty = false;
    bool secret = false;
};

const std::vector<std::string>& point_keys();
const std::vector<std::string>& section_keys();
/// The group's rows for the profile's variant, with sections and repetitions unfolded.
std::vector<PointRow> load_points(const yaml::Node& group, const Defaults& defaults,
                                  const Profile& profile);

// load_groups.cpp

/// Fills the groups with their plans, the listed addresses and the writable points' commands.
/// An older firmware publishes the groups that `newest` has, so that they stay when it is learnt.
void load_groups(const yaml::Node& root, const Description* newest, Profile& profile);

// load_commands.cpp

/// None unless the point is writable.
std::optional<WriteCommand> command_for(const PointRow& source, const yaml::Node& root,
                                        const Profile& profile);
/// Adds the file's `commands`. The groups must be loaded.
void load_commands(const yaml::Node& root, Profile& profile);

// load_description.cpp

/// `file` is the model's entry over the root.
Description describe(const ProfileRow& file, const Profile& profile);

} // namespace busbar::profile
