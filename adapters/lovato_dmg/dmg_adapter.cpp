#include "lovato_dmg/dmg_adapter.hpp"

#include <algorithm>

#include "common/clock.hpp"
#include "common/event_log.hpp"
#include "common/lovato_id.hpp"
#include "common/parameters/parameter_commands.hpp"
#include "lovato_dmg/datalog/download.hpp"
#include "lovato_dmg/datalog/setup.hpp"
#include "lovato_dmg/datalog/status.hpp"
#include "lovato_dmg/dmg_parameter_store.hpp"
#include "lovato_dmg/event_log.hpp"
#include "lovato_dmg/quality.hpp"
#include "lovato_dmg/registers.hpp"
#include "lovato_dmg/wiring_test.hpp"
#include "modbus/pdu.hpp"

namespace busbar::lovato_dmg {

namespace {

/// The manual gives no type code for the DMED310T2 and the DMECD, so any unit passes for one
/// that is not known to be something else.
Task<device::Identity> identify_datalogger(device::Session& session, std::string model) {
    std::optional<adapters::LovatoId> other;
    try {
        const auto report = co_await session.report_id();
        other = adapters::parse_lovato_id(report);
    } catch (const device::ExceptionReply&) {
        other.reset();
    }
    if (other) {
        throw Error(ErrorCode::wrong_model, "the unit is a " + other->model + ", not a " + model);
    }
    co_return device::Identity{model, ""};
}

} // namespace

void describe_procedures(const profile::Profile& profile, Description& description) {
    auto& commands = description.commands;
    if (profile.selector.holds("meter")) {
        commands.push_back(test_wiring_command());
        adapters::add_parameter_commands(description, parameter_table(profile.variant));
    }
    if (const auto* measures = MeasureTable::of(profile.variant.model)) {
        commands.push_back(adapters::set_clock_command());
        commands.push_back(read_datalog_status_command());
        commands.push_back(read_datalog_command());
        commands.push_back(setup_datalog_command(*measures));
    }
    if (profile.selector.holds("dmg900>=1")) {
        description.has_log = true;
        commands.push_back(adapters::read_log_command(event_slots));
    }
    if (profile.selector.holds("power_quality")) {
        std::ranges::move(quality_commands(), std::back_inserter(commands));
    }
}

Task<device::Identity> DmgAdapter::identify(device::Session& session) {
    if (profile().selector.holds("datalogger_only")) {
        co_return co_await identify_datalogger(session, model());
    }
    const auto id = co_await adapters::identify_lovato(session, model());
    use_firmware(id.firmware);
    co_await read_power_scale(session);
    co_return id.identity();
}

// The scale is read after the values, so that it cannot be older than they are.
Task<> DmgAdapter::read_group(device::Session& session, std::size_t group,
                              std::vector<Value>& values) {
    co_await ProfileAdapter::read_group(session, group, values);
    profile::Readout readout(profile().groups[group], values);
    if (readout.group() == "diagnostics") {
        const std::uint8_t status = co_await session.read_status();
        readout.set("program_checksum_flag", (status & 1U) != 0);
    }
    const bool due = readout.group() == "live" ? scale_watch_.due(readout, session.now())
                                               : always_reads_power_scale(group);
    if (!due) {
        co_return;
    }
    const bool decoded_as_coarse = coarse_powers_;
    co_await read_power_scale(session);
    if (coarse_powers_ != decoded_as_coarse) {
        co_await ProfileAdapter::read_group(session, group, values);
    }
}

std::vector<modbus::Pdu> DmgAdapter::plan(std::size_t group, bool ascii) const {
    auto requests = ProfileAdapter::plan(group, ascii);
    if (profile().groups[group].name == "diagnostics") {
        requests.push_back(modbus::read_status_request());
    }
    if (always_reads_power_scale(group)) {
        requests.push_back(modbus::read_request(power_scale_point()->block));
    }
    return requests;
}

const profile::Point* DmgAdapter::power_scale_point() const {
    return profile().find_point("coarse_powers");
}

bool DmgAdapter::always_reads_power_scale(std::size_t group) const {
    const auto is_power = [](const profile::Point& point) { return point.tag == "power"; };
    const profile::Group& asked = profile().groups[group];
    return asked.name != "live" && std::ranges::any_of(asked.points, is_power) &&
           power_scale_point() != nullptr;
}

Task<> DmgAdapter::read_power_scale(device::Session& session) {
    scale_watch_.distrust(); // It stays so if the read fails.
    Value coarse = false;
    if (const auto* point = power_scale_point()) {
        coarse = co_await read_point(session, point->info.name);
    }
    // A refusal says nothing about the scale, so the last one stands.
    if (coarse == Value(!coarse_powers_)) {
        coarse_powers_ = !coarse_powers_;
        scale_watch_.was_changed();
    }
    rescale("power", {.factor = coarse_powers_ ? 10 : 1});
    scale_watch_.was_read(session.now());
}

Task<Json> DmgAdapter::execute(device::Session& session, std::string command, Json arguments) {
    if (command == "read_log" || command == "read_datalog") {
        return read_records(session, std::move(command), std::move(arguments));
    }
    if (command == "read_datalog_status") {
        return read_datalog_status(session, model());
    }
    if (command == "read_quality_report") {
        return read_quality_report(session, std::move(arguments));
    }
    if (command == "read_quality_counters") {
        return read_quality_counters(session);
    }
    if (command == "read_waveforms") {
        return read_waveforms(session);
    }
    if (command == "test_wiring") {
        return test_wiring(session);
    }
    if (command == "set_clock") {
        return adapters::set_lovato_clock(session, std::move(arguments));
    }
    if (command == "setup_datalog") {
        return setup_datalog(session, model(), std::move(arguments));
    }
    return act(session, std::move(command), std::move(arguments));
}

Task<Json> DmgAdapter::read_records(device::Session& session, std::string command, Json arguments) {
    co_await read_power_scale(session);
    if (command == "read_log") {
        co_return co_await read_log(session, shared_profile(), arguments["limit"].integer());
    }
    co_return co_await read_datalog(session, shared_profile(), arguments);
}

Task<Json> DmgAdapter::read_quality_counters(device::Session& session) {
    const auto described = description();
    const std::size_t group = described->group_index("quality").value();
    std::vector<Value> counts;
    co_await read_group(session, group, counts);
    for (std::size_t i = 0; i < counts.size(); ++i) {
        Json row = Json::object(
            {{"counter", described->groups[group].points[i].name}, {"count", counts[i]}});
        co_await session.add_row(std::move(row));
    }
    co_return Json::object();
}

/// The commands that may change the CT and VT settings, and with them the power scale.
Task<Json> DmgAdapter::act(device::Session& session, std::string command, Json arguments) {
    Json result;
    try {
        if (adapters::is_parameter_command(command)) {
            DmgParameterStore store(profile().variant);
            result = co_await run_parameter_command(store, session, model(), command, arguments);
        } else {
            result = co_await ProfileAdapter::execute(session, command, arguments);
        }
    } catch (const Error&) {
        scale_watch_.distrust(); // A job that fails may have written all the same.
        throw;
    }
    scale_watch_.distrust();
    co_return result;
}

void DmgAdapter::check(const std::string& command, const Json& arguments) const {
    if (command == "set_clock") {
        adapters::check_set_clock(arguments);
    } else if (command == "setup_datalog") {
        check_setup_datalog(*MeasureTable::of(model()), profile().limits.registers, arguments);
    } else if (command == "read_datalog") {
        check_read_datalog(*MeasureTable::of(model()), arguments);
    }
    check_parameter_command(DmgParameterStore(profile().variant), model(), command, arguments);
    ProfileAdapter::check(command, arguments);
}

Json DmgAdapter::masked(const std::string& command, const Json& arguments) const {
    return mask_parameter_command(DmgParameterStore(profile().variant), command, arguments);
}

bool DmgAdapter::holds_secret(const modbus::Block& block) const {
    return adapters::holds_secret(parameter_table(profile().variant), block);
}

Task<device::LogUpdate> DmgAdapter::follow_log(device::Session& session, Json mark) {
    co_await read_power_scale(session);
    co_return co_await lovato_dmg::follow_log(session, shared_profile(), std::move(mark));
}

} // namespace busbar::lovato_dmg
