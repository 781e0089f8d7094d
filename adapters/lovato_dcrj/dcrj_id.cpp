#include "lovato_dcrj/dcrj_id.hpp"

#include <span>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::lovato_dcrj {
namespace {

constexpr std::size_t data_bytes = 4;

std::optional<DcrjId> parse_dcrj_id(const modbus::Bytes& reply) {
    std::span data(reply);
    // The manual prints the reply without the byte count that Modbus asks for. Both forms are
    // accepted.
    if (data.size() == data_bytes + 1 && data.front() == data_bytes) {
        data = data.subspan(1);
    }
    const int steps = data.size() == data_bytes ? steps_of(data[0]) : 0;
    if (steps != 8 && steps != 12) {
        return std::nullopt;
    }
    return DcrjId{.identity = {fmt::format("dcrj{}", steps), std::to_string(data[1])},
                  .steps = steps,
                  .relays = {data[2] != 0, data[3] != 0}};
}

std::string what_answers(const modbus::Bytes& reply) {
    const auto other = parse_dcrj_id(reply) ? recognise(reply) : adapters::recognise_lovato(reply);
    return other ? "says that it is a " + other->model
                 : "answers function 17 with " + text::hex(reply);
}

} // namespace

std::optional<device::Identity> recognise(const modbus::Bytes& reply) {
    const auto id = parse_dcrj_id(reply);
    return id ? std::optional(id->identity) : std::nullopt;
}

Task<DcrjId> read_dcrj_id(device::Session& session, std::string model) {
    const modbus::Bytes reply = co_await adapters::require_report(session, model);
    const auto id = parse_dcrj_id(reply);
    if (!id || id->identity.model != model) {
        throw Error(ErrorCode::wrong_model,
                    fmt::format("the device is not a {}: it {}", model, what_answers(reply)));
    }
    co_return *id;
}

} // namespace busbar::lovato_dcrj
