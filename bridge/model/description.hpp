#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/command.hpp"
#include "model/point.hpp"

namespace busbar {

/// One setting of a device, in engineering units.
struct ParameterInfo {
    std::string code; ///< As in the manual: `P01.01`
    std::string name;
    std::string unit;
    std::optional<Decimal> min;
    std::optional<Decimal> max;
    std::optional<Decimal> step;
    std::vector<std::string> choices; ///< Allowed words, in addition to numbers or instead of them.
    bool secret = false;              ///< A password: masked everywhere.
    bool communication = false;       ///< A change may break the connection to the device.
};

/// What a device offers. Every front end is generated from this, and knows no model.
/// Immutable, and shared by all devices of one model, firmware and set of options.
struct Description {
    std::string model;  ///< `dmg800`
    std::string vendor; ///< `Lovato`
    std::string title;  ///< `DMG800`
    std::string kind;   ///< `meter`, `genset`, `capacitor_bank`, `panel_meter` or `generic`
    std::vector<GroupInfo> groups;
    std::vector<CommandInfo> commands;
    std::vector<ParameterInfo> parameters;
    std::map<std::string, std::string> alarm_names; ///< By code, where a name is known.
    bool has_log = false; ///< The bridge can follow the device's event log.
    /// The mode in which a genset runs off load, and still takes the load by itself when the plant
    /// needs it: `test` or `manual`. Empty if no such mode is known.
    std::string off_load_mode;
    /// For a device without a list of parameters: how the codes of its passwords begin, as `P03.`.
    std::string password_codes;

    std::optional<std::size_t> group_index(std::string_view name) const;
    const CommandInfo* find_command(std::string_view name) const;
    const PointInfo* find_point(std::string_view name) const;
};

std::string_view to_string(PointType type);
std::string_view to_string(ArgumentType type);

// The public form of each descriptor, without the name by which it is keyed.
Json to_json(const PointInfo& point, const GroupInfo& group);
Json to_json(const CommandInfo& command);
Json to_json(const ParameterInfo& parameter);

} // namespace busbar
