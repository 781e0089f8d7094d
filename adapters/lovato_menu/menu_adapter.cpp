#include "lovato_menu/menu_adapter.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "common/event_log.hpp"
#include "common/parameters/parameter_commands.hpp"
#include "common/reboot.hpp"
#include "lovato_menu/log_reader.hpp"
#include "lovato_menu/restart.hpp"
#include "lovato_menu/text_log.hpp"

namespace busbar::lovato_menu {
namespace {

bool restarts(std::string_view command) {
    return command.ends_with("reboot");
}

} // namespace

MenuAdapter::MenuAdapter(const profile::ProfilePtr& profile,
                         std::shared_ptr<MenuParameterStore> parameters,
                         adapters::ClockWrites clock_writes)
    : LovatoAdapter(profile), parameters_(std::move(parameters)), clock_writes_(clock_writes) {
    if (profile->variant.options.at("temperature_unit") == "fahrenheit") {
        rescale("temperature", profile::Rescale::from_fahrenheit());
    }
}

Task<device::Identity> MenuAdapter::identify(device::Session& session) {
    const device::Identity identity = co_await LovatoAdapter::identify(session);
    log_unread_ = true;
    co_return identity;
}

std::vector<device::Procedure> MenuAdapter::procedures() {
    std::vector<device::Procedure> rows{adapters::lovato_clock_procedure(clock_writes_),
                                        adapters::read_log_procedure(log_capacity, read_log)};
    std::ranges::move(adapters::parameter_procedures(parameters_, model()),
                      std::back_inserter(rows));
    for (const auto current = profile(); const profile::WriteCommand& write : current->commands) {
        if (write.unanswered || restarts(write.info.name)) {
            rows.push_back(
                {.info = write.info,
                 .run = std::bind_front(&MenuAdapter::write_and_wait, this, write.info.name)});
            rows.back().info.procedure = true;
        }
    }
    return rows;
}

void MenuAdapter::complete_description(Description& description) const {
    description.has_log = true;
    description.password_codes = fmt::format("P{:02}.", parameters_->menus().passwords);
}

Task<Json> MenuAdapter::write_and_wait(std::string command, device::Session& session,
                                       Json arguments) {
    if (restarts(command)) {
        co_await restart(session, command);
        co_return Json::object();
    }
    Json result = co_await run_write(session, command, arguments);
    co_await adapters::wait_for_save(session);
    co_return result;
}

Task<> MenuAdapter::restart(device::Session& session, std::string command) {
    const auto write = require_command(command);
    return restart_by(session, write->block.address,
                      static_cast<std::uint16_t>(write->value.integer()));
}

bool MenuAdapter::holds_secret(const modbus::Block& block) const {
    return covers_parameter_window(block);
}

Task<device::LogUpdate> MenuAdapter::follow_log(device::Session& session, Json mark) {
    device::LogUpdate update = co_await lovato_menu::follow_log(session, mark, log_unread_);
    log_unread_ = false;
    co_return update;
}

std::optional<adapters::WordOrder> word_order_of(const profile::Profile& profile) {
    const std::string& order = profile.variant.options.at("word_order");
    if (order == "unknown") {
        return std::nullopt;
    }
    return order == "low_first" ? adapters::WordOrder::low_first : adapters::WordOrder::high_first;
}

} // namespace busbar::lovato_menu
