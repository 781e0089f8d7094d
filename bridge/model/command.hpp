#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "model/access.hpp"
#include "model/json.hpp"

namespace busbar {

enum class ArgumentType {
    integer,
    number,
    boolean,
    text,
    choice,
    time,     ///< The adapter gets the device's local time, whatever zone the caller used.
    duration, ///< `15m`
    list,
    object,
    any,
};

struct ArgumentInfo {
    std::string name;
    ArgumentType type = ArgumentType::integer;
    std::string summary;
    bool required = true;
    Json fallback; ///< The default of an optional argument; null if there is no default.
    std::optional<Decimal> min;
    std::optional<Decimal> max;
    std::optional<Decimal> step;
    std::string unit;
    std::vector<std::string> choices;            ///< The values of a choice, or of a list's items.
    std::map<std::string, Access> choice_access; ///< Choices that need a higher access level.
    std::set<std::string> vital_choices; ///< Choices that make the command vital: the mode `off`.
};

struct CommandInfo {
    std::string name;
    std::string summary;
    Access access = Access::operate;
    std::vector<ArgumentInfo> arguments;
    /// Takes the device's procedure lock. Other commands never wait for that lock.
    bool procedure = false;
    /// Has a lower priority than polling, and may take hours.
    bool bulk = false;
    /// Moves machinery or loses data, so a front end asks for confirmation.
    bool dangerous = false;
    /// Goes ahead of other commands, and runs even without an audit record: `stop_engine`.
    bool vital = false;
    /// Changes nothing in the device, although it needs more access than `read`.
    bool reads_only = false;
    /// A download between whose requests other procedures may run, if they change nothing.
    bool interruptible = false;
    /// The members `value`, `was`, `raw` and `words` of its result may hold a password.
    bool secret_result = false;
    /// The point that shows the effect, with arguments in braces: `mode`, `remote_{number}`.
    std::string shown_by;
    /// The points whose values the command throws away, so that a front end can show them first.
    std::vector<std::string> clears;
    /// The member of the result that holds its rows, if it has rows: `entries`, `records`.
    std::string rows;
};

/// The arguments with their types and ranges checked, choices in their own letter case and
/// defaults filled in. Throws Error (bad_argument), also for an unknown argument.
Json checked_arguments(const CommandInfo& command, const Json& given);

/// The access level that the command needs with these checked arguments.
Access access_needed(const CommandInfo& command, const Json& arguments);
bool is_vital(const CommandInfo& command, const Json& arguments);
/// Whether any arguments make the command vital.
bool may_be_vital(const CommandInfo& command);
/// False for a command that only reads, and for one whose argument `dry_run` is true.
bool changes_device(const CommandInfo& command, const Json& arguments);

} // namespace busbar
