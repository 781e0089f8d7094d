#include <algorithm>
#include <set>

#include <fmt/core.h>
#include <fnmatch.h>

#include "modbus/pdu.hpp"
#include "profile/load/load.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

using modbus::Table;

const std::vector<std::string>& command_keys() {
    static const std::vector<std::string> keys{
        "address",  "table",      "function", "value",      "argument",   "choices",   "type",
        "order",    "length",     "fields",   "bit",        "bits",       "scale",     "offset",
        "unit",     "min",        "max",      "index",      "range",      "stride",    "access",
        "summary",  "dangerous",  "vital",    "idempotent", "unanswered", "read_back", "expect",
        "shown_by", "hidden",     "tag",      "when",       "unless",     "requires",  "offered_if",
        "fallback", "settled_by", "clears"};
    return keys;
}

Access write_access(const yaml::Node& node) {
    const Access access = node.access();
    if (access == Access::read) {
        node.fail("a write needs the access operate, configure or erase");
    }
    return access;
}

std::string argument_name(const yaml::Node& node) {
    const std::string& name = node.text();
    check_name(name, "argument", origin_of(node));
    if (name == "id" || name == "expires" || name == "confirm") {
        node.fail(fmt::format("'{}' has a meaning of its own in every command", name));
    }
    return name;
}

/// A row's own function must suit its table. A default applies only to the table that it suits.
int function_for(const ProfileRow& row, const modbus::Block& block, const yaml::Node& root) {
    namespace function = modbus::function;
    const bool coil = block.table == Table::coil;
    const yaml::Node* usual = root.find("write_function");
    for (const yaml::Node* given :
         {row.find("function"), usual == nullptr ? nullptr : &row.selector().column(*usual)}) {
        if (given == nullptr) {
            continue;
        }
        const auto code = static_cast<int>(given->integer(0, 255));
        const bool for_coil = code == function::write_coil || code == function::write_coils;
        const bool for_register =
            code == function::write_register || code == function::write_registers;
        if (coil ? for_coil : for_register) {
            return code;
        }
        if (row.owns("function") || !(for_coil || for_register)) {
            given->fail(coil ? "a coil is written by function 5 or 15"
                             : "a register is written by function 6 or 16");
        }
    }
    return coil ? function::write_coil : function::write_register;
}

void limit_number(const ProfileRow& row, const Encoding& encoding, ArgumentInfo& argument) {
    const std::optional<Range> held = range_of(encoding);
    const auto bound = [&](std::string_view key, Decimal Range::* end) -> std::optional<Decimal> {
        const std::optional<Decimal> given = row.number(key);
        if (!given) {
            return held ? std::optional((*held).*end) : std::nullopt;
        }
        if (held && (*given < held->min || *given > held->max)) {
            row.require(key).fail(fmt::format("'{}' is outside what the type holds: {} to {}", key,
                                              held->min.to_string(), held->max.to_string()));
        }
        return given;
    };
    argument.min = bound("min", &Range::min);
    argument.max = bound("max", &Range::max);
    if (argument.min && argument.max && *argument.min > *argument.max) {
        row.fail("'min' is above 'max'");
    }
    describe_step(encoding, argument);
    argument.unit = row.text("unit");
}

ArgumentInfo argument_for(const ProfileRow& row, const WriteCommand& command) {
    const Encoding& encoding = command.encoding;
    ArgumentInfo argument{.name = command.argument, .summary = label_for(command.argument)};
    if (encoding.gives == PointType::number) {
        limit_number(row, encoding, argument);
    } else if (encoding.gives == PointType::boolean) {
        argument.type = ArgumentType::boolean;
    } else if (encoding.gives == PointType::choice) {
        argument.type = ArgumentType::choice;
        argument.choices = choices_of(encoding);
    } else {
        argument.type = encoding.type == Type::clock ? ArgumentType::time : ArgumentType::text;
    }
    return argument;
}

/// Loads the keys that a command and a writable point have in common.
void load_common_keys(const ProfileRow& row, const yaml::Node& root, WriteCommand& command) {
    command.function = function_for(row, command.block, root);
    command.tag = row.text("tag");
    command.hidden = row.flag("hidden");
    command.idempotent = row.flag("idempotent");
    command.info.dangerous = row.flag("dangerous", command.info.access == Access::erase);
}

void load_fixed_value(const ProfileRow& row, WriteCommand& command) {
    row.refuse({"choices", "min", "max"}, "a command without 'argument'");
    command.value = fixed_value_in(row.require("value"), command);
}

ArgumentInfo load_choices(const ProfileRow& row, const yaml::Node& choices, WriteCommand& command) {
    ArgumentInfo argument{.name = command.argument,
                          .type = ArgumentType::choice,
                          .summary = label_for(command.argument)};
    if (command.encoding.gives == PointType::text) {
        choices.fail("'choices' does not apply to text or a clock");
    }
    for (const yaml::Node& choice : choices.entries()) {
        const yaml::Node* raw = &choice;
        if (choice.is_map()) {
            choice.allow_keys({"value", "access", "vital", "offered_if", "when", "unless"});
            if (!row.selector().admits(choice)) {
                continue;
            }
            raw = &row.selector().column(choice.require("value"));
            if (const yaml::Node* access = choice.find("access")) {
                argument.choice_access[choice.key()] = write_access(*access);
            }
            if (const yaml::Node* vital = choice.find("vital");
                vital != nullptr && row.selector().column(*vital).boolean()) {
                argument.vital_choices.insert(choice.key());
            }
        }
        check_raw(command.encoding, number_in(*raw), *raw);
        command.encoding.labels.push_back({number_in(*raw), choice.key()});
    }
    command.encoding.gives = PointType::choice;
    argument.choices = choices_of(command.encoding);
    if (argument.choices.empty()) {
        choices.fail("'choices' is empty");
    }
    if (argument.choices.size() == 2 && choices.find("true") != nullptr &&
        choices.find("false") != nullptr && argument.choice_access.empty()) {
        argument.type = ArgumentType::boolean;
        argument.choices.clear();
    }
    return argument;
}

void load_index(const ProfileRow& row, std::int64_t address, int address_base,
                WriteCommand& command) {
    const yaml::Node* name = row.find("index");
    if (name == nullptr) {
        row.refuse({"range", "stride"}, "a command without 'index'");
        return;
    }
    if (argument_name(*name) == row.text("argument")) {
        name->fail("'index' and 'argument' need different names");
    }
    const auto [first, last] = interval_in(row.require("range"), 0, 0xFFFF);
    const int stride = row.integer("stride", 1, 0xFFFF, command.block.count);
    wire_block(row, command.block, address + (std::int64_t{last - first} * stride), address_base);
    command.index = {name->text(), first, last, stride};
    command.info.arguments.push_back(
        {.name = name->text(), .summary = label_for(name->text()), .min = first, .max = last});
}

void load_value(const ProfileRow& row, WriteCommand& command) {
    const yaml::Node* argument = row.find("argument");
    if (argument == nullptr) {
        load_fixed_value(row, command);
        return;
    }
    row.refuse({"value"}, "a command with 'argument'");
    command.argument = argument_name(*argument);
    const yaml::Node* choices = row.find_map("choices");
    command.info.arguments.push_back(choices == nullptr ? argument_for(row, command)
                                                        : load_choices(row, *choices, command));
}

/// The point that the command shows in when each argument is at its lowest, or at its highest.
const Point& shown_point(const yaml::Node& node, const CommandInfo& command, bool highest,
                         ProfileDefinition& definition) {
    std::string name = node.text();
    for (const ArgumentInfo& argument : command.arguments) {
        if (const std::optional<Decimal>& bound = highest ? argument.max : argument.min) {
            name = substitute(name, argument.name, bound->to_string());
        } else if (!argument.choices.empty()) {
            name = substitute(name, argument.name,
                              highest ? argument.choices.back() : argument.choices.front());
        }
    }
    const Point* point = find_defined_point(definition, name);
    if (point == nullptr) {
        node.fail(fmt::format("{} has no point '{}'", definition.model, name));
    }
    return *point;
}

PointType type_written(const WriteCommand& command) {
    const bool boolean =
        !command.argument.empty() && command.info.arguments.back().type == ArgumentType::boolean;
    return boolean ? PointType::boolean : command.encoding.gives;
}

void load_read_back(const ProfileRow& row, ProfileDefinition& definition, WriteCommand& command) {
    const yaml::Node* node = row.find("settled_by");
    command.settled = node != nullptr;
    if (command.settled) {
        row.refuse({"read_back", "unanswered"}, "a command with 'settled_by'");
    } else {
        node = row.find("read_back");
    }
    if (node == nullptr) {
        row.refuse({"expect"}, "a command without 'read_back' or 'settled_by'");
        command.info.shown_by = row.text("shown_by");
        return;
    }
    row.refuse({"shown_by"}, "a command with 'read_back' or 'settled_by'");
    command.read_back = !command.settled;
    command.info.shown_by = node->text();
    shown_point(*node, command.info, true, definition);
    const PointInfo& point = shown_point(*node, command.info, false, definition).info;
    if (const yaml::Node* expect = row.find("expect")) {
        command.expected = value_of_point(*expect, point);
    } else if (point.type != type_written(command)) {
        node->fail(fmt::format("'{}' does not have the type of the written value; give 'expect'",
                               point.name));
    }
}

/// The published points that the patterns match, in the order of the patterns.
std::vector<std::string> cleared_points(const yaml::Node& patterns, const LoadContext& context,
                                        const ProfileDefinition& definition) {
    std::vector<std::string> names;
    std::set<std::string_view> seen;
    for (const yaml::Node& pattern : patterns.one_or_many()) {
        bool matched = false;
        for (const GroupDefinition& group : definition.groups) {
            context.budget->spend(1 + (group.points.size() / 4), pattern);
            for (const PointDefinition& each : group.points) {
                const std::string& name = each.point.info.name;
                if (each.point.hidden || fnmatch(pattern.text().c_str(), name.c_str(), 0) != 0) {
                    continue;
                }
                matched = true;
                if (seen.insert(name).second) {
                    names.push_back(name);
                }
            }
        }
        if (!matched && has_one_variant(context)) {
            pattern.fail(fmt::format("no point matches '{}'", pattern.text()));
        }
    }
    return names;
}

WriteCommand load_command(const std::string& name, const ProfileRow& row,
                          const LoadContext& context, ProfileDefinition& definition) {
    WriteCommand command;
    command.info = {.name = name, .summary = row.text("summary", label_for(name))};
    if (const yaml::Node* access = row.find("access")) {
        command.info.access = write_access(*access);
    }
    command.info.vital = row.flag("vital");
    command.unanswered = row.flag("unanswered");

    const yaml::Node* table = row.find("table");
    command.block.table = table == nullptr ? Table::holding : table_in(*table);
    command.encoding = load_encoding(row, command.block.table);
    command.block.count = command.encoding.length;
    const std::int64_t address = row.require("address").integer(0, highest_address);
    command.block = wire_block(row, command.block, address, context.address_base);

    load_common_keys(row, context.root, command);
    load_index(row, address, context.address_base, command);
    load_value(row, command);
    load_read_back(row, definition, command);
    load_guards(row, definition, command);
    if (const yaml::Node* patterns = row.find("clears")) {
        command.info.clears = cleared_points(*patterns, context, definition);
    }
    return command;
}

void load_section(const yaml::Node& entries, const Defaults& defaults, const LoadContext& context,
                  ProfileDefinition& definition) {
    for (const yaml::Node& entry : entries.entries()) {
        const yaml::Node* node = admitted(entry, context.selector);
        if (node == nullptr) {
            continue;
        }
        if (const yaml::Node* inner = node->find("commands")) {
            node->allow_keys({"commands", "defaults", "when", "unless"});
            load_section(*inner, defaults_inside(*node, defaults, command_keys()), context,
                         definition);
        } else {
            node->allow_keys(command_keys());
            const ProfileRow row(*node, defaults, context.selector);
            context.budget->add_row(row.expanded_size(), *node);
            WriteCommand command = load_command(entry.key(), row, context, definition);
            definition.commands.push_back({std::move(command), origin_of(*node)});
        }
    }
}

} // namespace

std::optional<WriteCommand> command_for(const PointRow& source, const LoadContext& context) {
    const Point& point = source.point;
    const ProfileRow row(source.node, source.defaults, context.selector);
    const yaml::Node* access = row.find("write");
    if (access == nullptr || source.empty || (point.computed && point.encoding.flags.empty())) {
        return std::nullopt;
    }
    if (!point.encoding.flags.empty()) {
        row.fail("flags cannot be written");
    }
    if (!point.operands.empty()) {
        row.fail("a point with 'exponent_from' or 'multiply_by' cannot be written, because the "
                 "device may change the scale before the write arrives");
    }
    context.budget->add_row(row.expanded_size(), source.node);
    WriteCommand command{.block = point.block, .encoding = point.encoding, .argument = "value"};
    command.info = {.name = "set_" + point.info.name,
                    .summary = "Set " + point.info.label,
                    .access = write_access(*access),
                    .arguments = {argument_for(row, command)},
                    .shown_by = point.info.name};
    command.read_back = row.flag("read_back", true);
    load_common_keys(row, context.root, command);
    return command;
}

void load_commands(const LoadContext& context, ProfileDefinition& definition) {
    if (const yaml::Node* commands = context.root.find("commands")) {
        load_section(*commands, {}, context, definition);
    }
}

} // namespace busbar::profile
