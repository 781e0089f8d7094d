#include "lovato_menu/menu_adapter.hpp"

#include <algorithm>

#include "common/event_log.hpp"
#include "common/lovato_id.hpp"
#include "common/parameters/parameter_commands.hpp"
#include "common/reboot.hpp"
#include "lovato_menu/log_reader.hpp"
#include "lovato_menu/restart.hpp"
#include "lovato_menu/text_log.hpp"
#include "modbus/pdu.hpp"

namespace busbar::lovato_menu {
namespace {

void add_procedures(const profile::Profile& profile, Description& description) {
    for (CommandInfo& command : description.commands) {
        command.procedure = profile.find_command(command.name)->unanswered;
    }
    description.commands.push_back(adapters::set_clock_command());
    description.commands.push_back(adapters::read_log_command(log_capacity));
    adapters::add_parameter_commands(description, {});
    description.has_log = true;
}

} // namespace

MenuAdapter::MenuAdapter(profile::ProfilePtr profile,
                         std::unique_ptr<MenuParameterStore> parameters,
                         adapters::ClockWrites clock_writes)
    : ProfileAdapter(profile), parameters_(std::move(parameters)), clock_writes_(clock_writes) {
    if (profile->variant.options.at("temperature_unit") == "fahrenheit") {
        rescale("temperature", profile::Rescale::from_fahrenheit());
    }
}

Task<device::Identity> MenuAdapter::identify(device::Session& session) {
    const adapters::LovatoId id =
        co_await adapters::identify_lovato(session, profile().variant.model);
    use_firmware(id.firmware);
    log_unwatched_ = true;
    co_return id.identity();
}

Task<> MenuAdapter::read_group(device::Session& session, std::size_t group,
                               std::vector<Value>& values) {
    co_await ProfileAdapter::read_group(session, group, values);
    if (is_diagnostics(group)) {
        const std::uint8_t status = co_await session.read_status();
        profile::Readout readout(profile().groups.at(group), values);
        derive_diagnostics(readout, status);
    }
}

std::vector<modbus::Pdu> MenuAdapter::plan(std::size_t group, bool ascii) const {
    std::vector<modbus::Pdu> requests = ProfileAdapter::plan(group, ascii);
    if (is_diagnostics(group)) {
        requests.push_back(modbus::read_status_request());
    }
    return requests;
}

Task<Json> MenuAdapter::execute(device::Session& session, std::string command, Json arguments) {
    if (adapters::is_parameter_command(command)) {
        co_return co_await adapters::run_parameter_command(
            *parameters_, session, profile().variant.model, command, arguments);
    }
    if (command == "set_clock") {
        co_return co_await adapters::set_lovato_clock(session, arguments, clock_writes_);
    }
    if (command == "read_log") {
        co_return co_await read_log(session, arguments["limit"].integer());
    }
    const profile::ProfilePtr held = shared_profile();
    const profile::WriteCommand* write = held->find_command(command);
    if (restarts(command)) {
        const auto value = static_cast<std::uint16_t>(write->value.integer());
        co_await restart_by(session, write->block.address, value);
        co_return Json::object();
    }
    Json result = co_await ProfileAdapter::execute(session, command, arguments);
    if (write->unanswered) {
        co_await adapters::wait_for_save(session);
    }
    co_return result;
}

void MenuAdapter::check(const std::string& command, const Json& arguments) const {
    ProfileAdapter::check(command, arguments);
    adapters::check_parameter_command(*parameters_, profile().variant.model, command, arguments);
    if (command == "set_clock") {
        adapters::check_set_clock(arguments);
    }
}

Json MenuAdapter::masked(const std::string& command, const Json& arguments) const {
    return adapters::mask_parameter_command(*parameters_, command, arguments);
}

bool MenuAdapter::holds_secret(const modbus::Block& block) const {
    return covers_parameter_window(block);
}

Task<device::LogUpdate> MenuAdapter::follow_log(device::Session& session, Json mark) {
    device::LogUpdate update = co_await lovato_menu::follow_log(session, mark, log_unwatched_);
    log_unwatched_ = false;
    co_return update;
}

bool MenuAdapter::restarts(std::string_view command) const {
    return command.ends_with("reboot") && profile().find_command(command) != nullptr;
}

bool MenuAdapter::is_diagnostics(std::size_t group) const {
    return profile().groups.at(group).name == "diagnostics";
}

std::optional<adapters::WordOrder> word_order_of(const profile::Profile& profile) {
    const std::string& order = profile.variant.options.at("word_order");
    if (order == "unknown") {
        return std::nullopt;
    }
    return order == "low_first" ? adapters::WordOrder::low_first : adapters::WordOrder::high_first;
}

profile::ProfileFilePtr parse_profile(EmbeddedFile file) {
    return profile::ProfileFile::parse(file.content, std::string(file.name), add_procedures);
}

std::optional<device::Identity> recognise(const modbus::Bytes& report,
                                          const std::vector<std::string>& models) {
    const std::optional<adapters::LovatoId> id = adapters::parse_lovato_id(report);
    if (!id || std::ranges::find(models, id->model) == models.end()) {
        return std::nullopt;
    }
    return id->identity();
}

} // namespace busbar::lovato_menu
