#include "ditel_micra/recognition.hpp"

#include "ditel_micra/layout.hpp"
#include "ditel_micra/tables.hpp"

namespace busbar::ditel_micra {
namespace {

/// From the input type to the decimal point.
constexpr modbus::Block scaling{modbus::Table::holding, 0, 12};
/// From the serial settings to the software version.
constexpr modbus::Block readings{modbus::Table::holding, 59, 16};

constexpr int least_version = 100;
constexpr std::int64_t modbus_protocol = 2;

/// The count of a setting that lies in the block; none if it is out of range.
std::optional<std::int64_t> count_in(modbus::Block block, const modbus::Words& words,
                                     std::string_view code) {
    const auto& parameter = setting(code);
    const auto place = registers_of(parameter);
    const auto first = words.begin() + (place.address - block.address);
    const auto count = unpack(parameter, modbus::Words(first, first + place.count));
    return count && parameter.allows(*count) ? count : std::nullopt;
}

std::optional<MicraState> state_from(const modbus::Words& first, const modbus::Words& last) {
    const auto at = [&](int address) { return last.at(address - readings.address); };
    const auto input = count_in(scaling, first, "input");
    const auto decimals = count_in(scaling, first, "decimal_point");
    // Each byte of the relays' and the over-range registers is 0 or 1.
    const bool flags = ((at(69) | at(70) | at(73)) & 0xFEFE) == 0;
    const int version = at(74) >> 8;
    if (!input || !decimals || !flags || version < least_version) {
        return std::nullopt;
    }
    return MicraState{.identity = {"micra_e", std::to_string(version)},
                      .ammeter = is_ammeter(*input),
                      .decimals = *decimals,
                      .speaks_modbus = count_in(readings, last, "protocol") == modbus_protocol &&
                                       count_in(readings, last, "baud") &&
                                       count_in(readings, last, "unit_id")};
}

} // namespace

Task<std::optional<MicraState>> read_state(device::Session& session) {
    try {
        const auto first = co_await session.read(scaling, device::Handling::recheck);
        const auto last = co_await session.read(readings, device::Handling::recheck);
        co_return state_from(first, last);
    } catch (const device::ExceptionReply&) {
        co_return std::nullopt;
    }
}

Task<std::optional<device::Identity>> recognise(device::Session& session) {
    const auto state = co_await read_state(session);
    co_return state && state->speaks_modbus ? std::optional(state->identity) : std::nullopt;
}

} // namespace busbar::ditel_micra
