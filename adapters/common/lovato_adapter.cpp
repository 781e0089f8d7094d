#include "common/lovato_adapter.hpp"

#include <fmt/core.h>

#include "common/id_report.hpp"
#include "modbus/pdu.hpp"
#include "support/text.hpp"

namespace busbar::adapters {

bool LovatoAdapter::description_is_provisional() const {
    return profile()->type_code && !knows_firmware_;
}

Task<device::Identity> LovatoAdapter::identify(device::Session& session) {
    if (!profile()->type_code) {
        co_return co_await identify_without_type_code(session);
    }
    const modbus::Bytes reply = co_await require_report(session, model());
    if (const std::optional<int> firmware = lovato_firmware(*profile(), reply)) {
        use_firmware(*firmware);
        knows_firmware_ = true;
        co_return device::Identity{model(), std::to_string(*firmware)};
    }
    if (const auto other = recognise_lovato(reply)) {
        throw Error(
            ErrorCode::wrong_model,
            fmt::format("the device says that its model is {}, not {}", other->model, model()));
    }
    throw Error(ErrorCode::wrong_model,
                fmt::format("the device is not a {}: it answers function 17 with {}", model(),
                            text::hex(reply)));
}

/// The manual gives no type code for the DMED310T2 and the DMECD. So any device is accepted,
/// unless it is known to be another model.
Task<device::Identity> LovatoAdapter::identify_without_type_code(device::Session& session) {
    const IdReport report = co_await ask_for_id(session);
    if (const auto other = report.bytes ? recognise_lovato(*report.bytes) : std::nullopt) {
        throw Error(ErrorCode::wrong_model,
                    "the device is a " + other->model + ", not a " + model());
    }
    co_return device::Identity{model(), ""};
}

std::vector<modbus::Pdu> LovatoAdapter::plan(std::size_t group, bool ascii) const {
    std::vector<modbus::Pdu> requests = ProfileAdapter::plan(group, ascii);
    if (is_diagnostics(group)) {
        requests.push_back(modbus::read_status_request());
    }
    return requests;
}

Task<profile::Readout> LovatoAdapter::read(device::Session& session, std::size_t group) {
    if (is_diagnostics(group)) {
        return read_diagnostics(session, group);
    }
    return ProfileAdapter::read(session, group);
}

Task<profile::Readout> LovatoAdapter::read_diagnostics(device::Session& session,
                                                       std::size_t group) {
    profile::Readout readout = co_await ProfileAdapter::read(session, group);
    const std::uint8_t status = co_await session.read_status();
    derive_diagnostics(readout, status);
    co_return readout;
}

void LovatoAdapter::derive_diagnostics(profile::Readout& readout, std::uint8_t status) const {
    readout.set("program_checksum_flag", (status & 1U) != 0);
}

bool LovatoAdapter::is_diagnostics(std::size_t group) const {
    return profile()->groups.at(group).name == "diagnostics";
}

} // namespace busbar::adapters
