#include "lovato_dmg/dmg_adapter.hpp"

#include <algorithm>

#include "common/clock.hpp"
#include "common/event_log.hpp"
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
#include "support/log.hpp"

namespace busbar::lovato_dmg {

using device::Procedure;
using device::Session;

std::vector<Procedure> DmgAdapter::procedures() {
    std::vector<Procedure> rows;
    const auto add = [&rows](std::vector<Procedure> more) {
        std::ranges::move(more, std::back_inserter(rows));
    };
    if (profile()->selector.holds("meter")) {
        add(meter_procedures());
    }
    if (MeasureTable::of(model()) != nullptr) {
        add(datalog_procedures());
    }
    if (profile()->selector.holds("event_log")) {
        rows.push_back(adapters::read_log_procedure(
            event_slots, std::bind_front(&DmgAdapter::download_log, this)));
    }
    if (profile()->selector.holds("power_quality")) {
        add(quality_procedures(
            [this](Session& session, const Json&) { return read_quality_counters(session); }));
    }
    return rows;
}

std::vector<Procedure> DmgAdapter::meter_procedures() {
    std::vector<Procedure> rows{wiring_test_procedure()};
    // Each job has its own store, so each job finds the word order again.
    const auto store = std::make_shared<DmgParameterStore>(profile()->variant);
    for (Procedure& row : adapters::parameter_procedures(store, model())) {
        row.run = [this, run = row.run](Session& session, const Json& arguments) {
            return expire_power_scale_after(run(session, arguments));
        };
        rows.push_back(std::move(row));
    }
    return rows;
}

std::vector<Procedure> DmgAdapter::datalog_procedures() {
    const MeasureTable& measures = *MeasureTable::of(model());
    return {
        adapters::lovato_clock_procedure(adapters::ClockWrites::together),
        datalog_status_procedure(model()),
        {.info = read_datalog_command(),
         .run = std::bind_front(&DmgAdapter::download_datalog, this),
         .check = std::bind_front(check_read_datalog, std::cref(measures))},
        setup_datalog_procedure(model(), profile()->limits.registers),
    };
}

void DmgAdapter::complete_description(Description& description) const {
    description.parameters = adapters::describe(parameter_table(profile()->variant));
    description.has_log = profile()->selector.holds("event_log");
}

Task<device::Identity> DmgAdapter::identify(Session& session) {
    const device::Identity identity = co_await LovatoAdapter::identify(session);
    co_await read_power_scale(session);
    co_return identity;
}

// The scale is read after the values, so that it cannot be older than they are.
Task<profile::Readout> DmgAdapter::read(Session& session, std::size_t group) {
    profile::Readout readout = co_await LovatoAdapter::read(session, group);
    const bool due = readout.group() == "live" ? scale_watch_.due(readout, session.now())
                                               : always_reads_power_scale(group);
    if (due) {
        const bool decoded_as_coarse = coarse_powers_;
        co_await read_power_scale(session);
        if (coarse_powers_ != decoded_as_coarse) {
            readout = co_await LovatoAdapter::read(session, group);
        }
    }
    co_return readout;
}

std::vector<modbus::Pdu> DmgAdapter::plan(std::size_t group, bool ascii) const {
    auto requests = LovatoAdapter::plan(group, ascii);
    if (always_reads_power_scale(group)) {
        requests.push_back(modbus::read_request(power_scale_point()->block));
    }
    return requests;
}

std::shared_ptr<const profile::Point> DmgAdapter::power_scale_point() const {
    return profile()->find_point("coarse_powers");
}

bool DmgAdapter::always_reads_power_scale(std::size_t group) const {
    const auto is_power = [](const profile::Point& point) { return point.tag == "power"; };
    const profile::ProfilePtr current = profile();
    const profile::Group& asked = current->groups[group];
    return asked.name != "live" && std::ranges::any_of(asked.points, is_power) &&
           power_scale_point() != nullptr;
}

Task<> DmgAdapter::read_power_scale(Session& session) {
    scale_watch_.expire(); // It stays expired if the read fails.
    Value coarse = false;
    if (const auto point = power_scale_point()) {
        coarse = co_await read_point(session, point->info.name);
    }
    // A refusal says nothing about the scale, so the last scale is kept.
    if (coarse == Value(!coarse_powers_)) {
        coarse_powers_ = !coarse_powers_;
        scale_watch_.was_changed();
    }
    rescale("power", {.factor = coarse_powers_ ? coarse_factor : 1});
    scale_watch_.was_read(session.now());
    if (!coarse.is_null()) {
        scale_history_.saw(coarse_powers_, session.now());
    }
    if (scale_history_.has_news()) {
        try {
            co_await scale_history_.save(session);
        } catch (const Error& error) {
            // The live values do not depend on the note.
            log::warning("{}: the time at which the power scale changed is not stored: {}", model(),
                         error.what());
        }
    }
}

Task<MeterScales> DmgAdapter::read_scales(Session& session) {
    co_await read_power_scale(session);
    MeterScales scales{.profile = profile()};
    scales.power_scales = co_await scale_history_.periods(session);
    co_return scales;
}

Task<Json> DmgAdapter::run_write(Session& session, std::string command, Json arguments) {
    return expire_power_scale_after(
        LovatoAdapter::run_write(session, std::move(command), std::move(arguments)));
}

Task<Json> DmgAdapter::expire_power_scale_after(Task<Json> job) {
    Json result;
    try {
        result = co_await std::move(job);
    } catch (const Error&) {
        scale_watch_.expire(); // A job that fails may still have written something.
        throw;
    }
    scale_watch_.expire();
    co_return result;
}

Task<Json> DmgAdapter::download_log(Session& session, std::int64_t limit) {
    const MeterScales current = co_await read_scales(session);
    co_return co_await read_log(session, current, limit);
}

Task<Json> DmgAdapter::download_datalog(Session& session, Json arguments) {
    const MeterScales current = co_await read_scales(session);
    if (power_scale_point()) {
        co_await scale_history_.save(session);
    }
    co_return co_await read_datalog(session, current, arguments);
}

Task<Json> DmgAdapter::read_quality_counters(Session& session) {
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

bool DmgAdapter::holds_secret(const modbus::Block& block) const {
    return adapters::holds_secret(parameter_table(profile()->variant), block);
}

Task<device::LogUpdate> DmgAdapter::follow_log(Session& session, Json mark) {
    const MeterScales current = co_await read_scales(session);
    co_return co_await lovato_dmg::follow_log(session, current, std::move(mark));
}

} // namespace busbar::lovato_dmg
