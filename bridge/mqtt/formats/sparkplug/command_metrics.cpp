#include "mqtt/formats/sparkplug/command_metrics.hpp"

#include <algorithm>

#include "support/stable_hash.hpp"

namespace busbar::mqtt::sparkplug {
namespace {

constexpr std::string_view command_folder = "commands/";

/// A host may still use the aliases of an earlier birth, from before a restart or another config.
/// So a command's alias depends only on its names, and never comes to mean another command. It is
/// far above the aliases of points, and JavaScript's numbers can hold it.
Alias alias_of(const std::string& device, const CommandInfo& command) {
    constexpr Alias lowest = Alias{1} << 52;
    return lowest + stable_hash(device + '/' + command.name) % lowest;
}

/// What the written value stands for. Null if only `true` has a meaning. An optional boolean does
/// not count, because `false` must not run a command that needs no argument.
const ArgumentInfo* written_argument(const CommandInfo& command) {
    static const ArgumentInfo confirm{.name = "confirm", .type = ArgumentType::text};
    const auto& all = command.arguments;
    if (const auto required = std::ranges::find(all, true, &ArgumentInfo::required);
        required != all.end()) {
        return &*required;
    }
    if (command.access == Access::erase) {
        return &confirm;
    }
    // The backup of a restore is optional only because a snapshot can take its place.
    if (!all.empty() && all.front().type == ArgumentType::object) {
        return &all.front();
    }
    return all.size() == 1 && all.front().type != ArgumentType::boolean ? &all.front() : nullptr;
}

bool fits_one_value(const CommandInfo& command) {
    const auto needed = std::ranges::count(command.arguments, true, &ArgumentInfo::required);
    return needed + (command.access == Access::erase ? 1 : 0) <= 1;
}

DataType data_type_of(ArgumentType type) {
    switch (type) {
    case ArgumentType::integer:
        return DataType::int64;
    case ArgumentType::number:
        return DataType::float64;
    case ArgumentType::boolean:
        return DataType::boolean;
    default:
        return DataType::string;
    }
}

std::string name_in(const MetricWrite& write) {
    return write.name.starts_with(command_folder) ? write.name.substr(command_folder.size()) : "";
}

/// Throws Error unless the name and the alias agree on a command.
const CommandInfo& addressed_command(const MetricWrite& write, const std::string& id,
                                     const service::DevicePtr& device) {
    if (!device) {
        throw Error(ErrorCode::not_found, "there is no such device");
    }
    if (!device->description) {
        throw Error(ErrorCode::offline, id + " has not been identified yet");
    }
    const std::string name = name_in(write);
    for (const CommandInfo& command : device->description->commands) {
        const bool name_fits = write.name.empty() ? write.alias != no_alias : name == command.name;
        if (name_fits && (write.alias == no_alias || write.alias == alias_of(id, command))) {
            return command;
        }
    }
    throw Error(ErrorCode::not_found,
                "the metric's name or alias is not that of a metric under 'commands/' of " + id);
}

/// None if the value asks for nothing. Throws Error if it cannot be meant for this command.
std::optional<Json> arguments_for(const CommandInfo& command, const std::optional<Json>& value) {
    if (!value) {
        throw Error(ErrorCode::bad_argument, "the metric holds no boolean, number or text");
    }
    const ArgumentInfo* argument = written_argument(command);
    const bool takes_boolean = argument != nullptr && argument->type == ArgumentType::boolean;
    if (value->is_null() || (*value == Json(false) && !takes_boolean)) {
        return std::nullopt;
    }
    if (*value == Json(true) && !takes_boolean) {
        return Json::object(); // The service refuses it if an argument is required.
    }
    if (argument == nullptr) {
        throw Error(ErrorCode::bad_argument, "write the boolean true to run " + command.name);
    }
    const bool is_json = value->is_text() && (argument->type == ArgumentType::list ||
                                              argument->type == ArgumentType::object);
    return Json::object({{argument->name, is_json ? Json::parse(value->text()) : *value}});
}

std::optional<ReceivedCommand> command_in(const MetricWrite& write, const std::string& id,
                                          const service::DevicePtr& device) {
    ReceivedCommand received{.device = id, .name = name_in(write)};
    try {
        const CommandInfo& command = addressed_command(write, id, device);
        received.name = command.name;
        auto arguments = arguments_for(command, write.value);
        if (!arguments) {
            return std::nullopt;
        }
        received.arguments = std::move(*arguments);
    } catch (const Error& error) {
        received.refusal = error;
    }
    return received;
}

} // namespace

std::vector<CommandMetric> command_metrics(const service::DeviceView& device, Access access) {
    std::vector<CommandMetric> metrics;
    for (const CommandInfo& command : device.description->commands) {
        if (command.access > std::min(device.access, access) || !fits_one_value(command)) {
            continue;
        }
        const ArgumentInfo* argument = written_argument(command);
        metrics.push_back({{.name = std::string(command_folder) + command.name,
                            .type = argument ? data_type_of(argument->type) : DataType::boolean,
                            .unit = argument ? argument->unit : "",
                            .alias = alias_of(device.id, command)},
                           argument ? Value() : Value(false)});
    }
    return metrics;
}

std::vector<ReceivedCommand> commands_in(const ReceivedMessage& message, const std::string& id,
                                         const service::DevicePtr& device) {
    std::vector<ReceivedCommand> commands;
    try {
        if (message.too_large) {
            throw Error(ErrorCode::too_large, "the payload is larger than 1 MB");
        }
        for (const MetricWrite& write : decode_writes(message.payload)) {
            if (auto command = command_in(write, id, device)) {
                commands.push_back(std::move(*command));
            }
        }
    } catch (const Error& error) {
        commands.push_back({.device = id, .refusal = error});
    }
    return commands;
}

} // namespace busbar::mqtt::sparkplug
