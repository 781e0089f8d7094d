#pragma once

#include <string>
#include <vector>

#include "profile/definition.hpp"
#include "profile/load/profile_row.hpp"

/// The steps from a profile file to a ProfileDefinition. Each throws FileError.
namespace busbar::profile {

/// Admits addresses in the 400001 notation.
constexpr int highest_address = 999'999;

/// The file and the variant that are being loaded.
struct LoadContext {
    yaml::Node root;
    Variant variant;
    Selector selector;
    LoadBudget* budget = nullptr;
    int address_base = 0;
};

// encoding.cpp

bool is_empty_row(const ProfileRow& row);
Encoding load_encoding(const ProfileRow& row, modbus::Table table);
/// Fails at `place` unless the encoding can hold this raw number.
void check_raw(const Encoding& encoding, Decimal raw, const yaml::Node& place);
/// The registers at an address as the file writes it. Fails if they leave the address space.
modbus::Block wire_block(const ProfileRow& row, modbus::Block block, std::int64_t address,
                         int address_base);

// states.cpp. The encoding's type, length and bits must be loaded.

void load_missing(const ProfileRow& row, Encoding& encoding);
/// Makes the value a boolean if the row has `active`.
void load_active(const ProfileRow& row, Encoding& encoding);
void load_flags(const ProfileRow& row, Encoding& encoding);

// points.cpp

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
/// The group's rows for the variant, with sections and repetitions expanded.
std::vector<PointRow> load_points(const yaml::Node& group, const Defaults& defaults,
                                  const LoadContext& context);

// groups.cpp

/// Adds the groups, the unused registers and the commands of writable points. An older firmware
/// publishes the same groups as `newest`, so the groups do not change when the firmware is read.
void load_groups(const LoadContext& context, const Profile* newest, ProfileDefinition& definition);
/// Nullptr if no group has the point.
Point* find_defined_point(ProfileDefinition& definition, const std::string& name);

// commands.cpp

/// None unless the point is writable.
std::optional<WriteCommand> command_for(const PointRow& source, const LoadContext& context);
/// Adds the file's `commands`. The groups must be loaded.
void load_commands(const LoadContext& context, ProfileDefinition& definition);

// command_values.cpp

/// A value that the point can have.
Value value_of_point(const yaml::Node& node, const PointInfo& point);
/// A value that the command's registers can hold.
Value fixed_value_in(const yaml::Node& node, const WriteCommand& command);

// guards.cpp

/// Adds `requires`, `offered_if` and `fallback`. The command's value must be loaded.
void load_guards(const ProfileRow& row, ProfileDefinition& definition, WriteCommand& command);

// identify.cpp

/// Adds the rows of `identify`. `file` is as below, and the groups must be loaded.
void load_identify(const ProfileRow& file, const LoadContext& context,
                   ProfileDefinition& definition);

// description.cpp. `file` is the model's entry, with the root as its defaults.

/// If not, a list may name points that only another variant has.
bool has_one_variant(const LoadContext& context);
ModelInfo load_model_info(const ProfileRow& file, const std::string& model);
/// Marks the featured points and the headlines. The groups must be loaded.
void load_prominence(const ProfileRow& file, const LoadContext& context,
                     ProfileDefinition& definition);

} // namespace busbar::profile
