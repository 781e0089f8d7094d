#include "common/lovato_id.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "support/text.hpp"

namespace busbar::adapters {
namespace {

/// AAH, B4H and BEH each belong to a DMG and to an RGK, so the reply's length counts too.
struct TypeCode {
    std::string_view model;
    std::uint8_t length;
    std::uint8_t code;
};

constexpr auto type_codes = std::to_array<TypeCode>({
    {"dmg210", 4, 0x79},
    {"dmg300", 4, 0x82},
    {"dmg700", 4, 0xAA},
    {"dmg800", 4, 0xB4},
    {"dmg900", 4, 0xBE},
    {"8bga", 4, 0x48},
    {"rgk610", 8, 0xA4},
    {"rgk700", 8, 0xAA},
    {"rgk700sa", 8, 0xAB},
    {"rgk750", 8, 0xC9},
    {"rgk800", 8, 0xB4},
    {"rgk800sa", 8, 0xB5},
    {"rgk900", 8, 0xBE},
    {"rgk900sa", 8, 0xBF},
    {"rgk900mc", 8, 0xC0},
});

/// In a long reply: 0 for the RGK, while Lovato's other series use the same type codes again.
constexpr std::size_t series_byte = 5;

} // namespace

std::optional<LovatoId> parse_lovato_id(const modbus::Bytes& reply) {
    for (const auto& [model, length, code] : type_codes) {
        if (reply.size() == length + 1U && reply[0] == length && reply[1] == code &&
            (reply.size() <= series_byte || reply[series_byte] == 0)) {
            return LovatoId{std::string(model), reply[2], reply[3], reply[4]};
        }
    }
    return std::nullopt;
}

modbus::Bytes lovato_id_reply(const LovatoId& id) {
    const auto* const type = std::ranges::find(type_codes, id.model, &TypeCode::model);
    if (type == type_codes.end()) {
        throw Error(ErrorCode::internal, id.model + " has no type code");
    }
    modbus::Bytes reply{type->length, type->code, static_cast<std::uint8_t>(id.firmware),
                        static_cast<std::uint8_t>(id.hardware),
                        static_cast<std::uint8_t>(id.parameter_revision)};
    reply.resize(type->length + 1U);
    return reply;
}

Task<modbus::Bytes> require_report(device::Session& session, std::string model) {
    try {
        co_return co_await session.report_id();
    } catch (const device::ExceptionReply& refusal) {
        if (refusal.exception() != modbus::exception::illegal_function) {
            throw;
        }
        throw Error(ErrorCode::wrong_model,
                    fmt::format("the unit is no {}: it does not know function 17", model));
    }
}

Task<LovatoId> identify_lovato(device::Session& session, std::string model) {
    const modbus::Bytes reply = co_await require_report(session, model);
    const std::optional<LovatoId> id = parse_lovato_id(reply);
    if (!id) {
        throw Error(ErrorCode::wrong_model,
                    fmt::format("the unit is no {}: it answers function 17 with {}", model,
                                text::hex(reply)));
    }
    if (id->model != model) {
        throw Error(ErrorCode::wrong_model,
                    fmt::format("the unit says that its model is {}, not {}", id->model, model));
    }
    co_return *id;
}

} // namespace busbar::adapters
