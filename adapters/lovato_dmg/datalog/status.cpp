#include "lovato_dmg/datalog/status.hpp"

#include "lovato_dmg/datalog/measures.hpp"
#include "lovato_dmg/registers.hpp"
#include "modbus/pdu.hpp"

namespace busbar::lovato_dmg {

namespace {

const char* state_of(bool waiting, bool stopped) {
    if (stopped) {
        return "stopped";
    }
    return waiting ? "waiting" : "recording";
}

Task<Json> read_datalog_status(std::string model, device::Session& session, const Json& /*none*/) {
    const DatalogSize size = co_await read_datalog_size(session);
    const auto waiting = co_await session.read_input(address::datalog_stop, 1);
    const auto stopped = co_await session.read_input(address::datalog_erase, 1);
    auto measures = co_await ask_for_measures(session, model);
    if (!measures) {
        measures = co_await recall_measures(session, model);
    }
    Json status;
    status.set("state", state_of(waiting[0] != 0, stopped[0] != 0));
    status.set("records", size.records);
    status.set("flash_bytes", size.flash_bytes);
    status.set("measures", measures ? Json(names_of(*measures)) : Json());
    co_return status;
}

} // namespace

Task<DatalogSize> read_datalog_size(device::Session& session) {
    try {
        const auto words = co_await session.read_input(address::datalog_size, 6);
        co_return DatalogSize{long_at(words, 0), long_at(words, 2)};
    } catch (const device::ExceptionReply& refusal) {
        if (refusal.exception() != modbus::exception::illegal_address) {
            throw;
        }
        throw Error(ErrorCode::wrong_state,
                    "the meter has no datalogger: it needs an EXM1030 or EXP1030 module");
    }
}

device::Procedure datalog_status_procedure(const std::string& model) {
    return {.info = {.name = "read_datalog_status",
                     .summary = "Read the datalogger's state and how many records it holds",
                     .access = Access::read},
            .run = std::bind_front(read_datalog_status, model)};
}

} // namespace busbar::lovato_dmg
