#include "common/parameters/parameter_commands.hpp"

#include "common/parameters/parameter_arguments.hpp"
#include "common/parameters/parameter_job.hpp"

namespace busbar::adapters {
namespace {

ArgumentInfo option(std::string name, std::string summary) {
    return {.name = std::move(name),
            .type = ArgumentType::boolean,
            .summary = std::move(summary),
            .required = false,
            .fallback = false};
}

ArgumentInfo save_option() {
    return option("save", "Also save permanently, which restarts some models");
}

std::vector<ArgumentInfo> naming_arguments(bool typed) {
    std::vector<ArgumentInfo> arguments{
        {.name = "code", .type = ArgumentType::text, .summary = "The manual's code"}};
    if (typed) {
        arguments.push_back({.name = "type",
                             .type = ArgumentType::choice,
                             .summary = "How the device stores the value; see its operating manual",
                             .choices = {"int16", "int32", "ip", "text6", "text16", "text20"}});
    }
    return arguments;
}

CommandInfo read_command(bool typed) {
    return {.name = "read_parameter",
            .summary = "Read one parameter",
            .access = typed ? Access::configure : Access::read,
            .arguments = naming_arguments(typed),
            .procedure = true,
            .reads_only = true,
            .secret_result = typed};
}

CommandInfo write_command(bool typed) {
    std::vector<ArgumentInfo> arguments = naming_arguments(typed);
    arguments.push_back(
        {.name = "value",
         .type = ArgumentType::any,
         .summary = typed ? "As the device stores the value" : "In engineering units"});
    arguments.push_back(save_option());
    return {.name = "write_parameter",
            .summary = "Write one parameter and read it back",
            .access = Access::configure,
            .arguments = std::move(arguments),
            .procedure = true,
            .dangerous = true,
            .secret_result = typed};
}

CommandInfo backup_command(bool typed) {
    ArgumentInfo parameters{.name = "parameters",
                            .type = ArgumentType::list,
                            .summary = typed ? "Codes and types, such as P01.07:int16"
                                             : "Codes; all of them if left out",
                            .required = typed};
    return {.name = "backup_parameters",
            .summary = "Read the parameters into a document that can be compared and restored",
            .access = Access::configure,
            .arguments = {std::move(parameters)},
            .procedure = true,
            .bulk = true,
            .reads_only = true,
            .secret_result = typed};
}

CommandInfo restore_command(bool typed) {
    return {.name = "restore_parameters",
            .summary = "Write the values of a backup that differ from the values in the device",
            .access = Access::configure,
            .arguments = {{.name = "backup",
                           .type = ArgumentType::object,
                           .summary = "A result of backup_parameters",
                           .required = false},
                          {.name = "snapshot",
                           .type = ArgumentType::text,
                           .summary = "The id of a snapshot of this device, in place of a backup",
                           .required = false},
                          option("dry_run", "Only list what would change"),
                          option("communication", "Restore the communication settings too"),
                          save_option()},
            .procedure = true,
            .bulk = true,
            .dangerous = true,
            .secret_result = typed};
}

} // namespace

std::vector<device::Procedure> parameter_procedures(const std::shared_ptr<ParameterStore>& store,
                                                    const std::string& model) {
    // Without a table, the caller gives the type, and any parameter may be a password.
    const bool typed = store->table().empty();
    const auto job = [store, model](ParameterAction action) {
        return [store, model, action](device::Session& session, const Json& arguments) {
            return run_parameter_job(action, *store, session, model, arguments);
        };
    };
    const auto mask_value = [store](const Json& given) { return masked_setting(*store, given); };
    return {
        {.info = read_command(typed),
         .run = job(ParameterAction::read),
         .check = [store](const Json& given) { named_parameter(*store, given); },
         .mask = mask_value},
        {.info = write_command(typed),
         .run = job(ParameterAction::write),
         .check = [store](const Json& given) { setting_to_write(*store, given); },
         .mask = mask_value},
        {.info = backup_command(typed),
         .run = job(ParameterAction::back_up),
         .check = [store](const Json& given) { parameters_to_back_up(*store, given); }},
        {.info = restore_command(typed),
         .run = job(ParameterAction::restore),
         .check = [store, model](const Json& given) { check_restore(*store, model, given); },
         .mask = [store](const Json& given) { return masked_restore(*store, given); }},
    };
}

std::vector<ParameterInfo> describe(const ParameterTable& table) {
    std::vector<ParameterInfo> described;
    described.reserve(table.size());
    for (const Parameter& parameter : table) {
        described.push_back(describe(parameter));
    }
    return described;
}

} // namespace busbar::adapters
