#include <string_view>

#include <fmt/core.h>

#include "modbus/pdu.hpp"

namespace busbar::modbus {

namespace {

std::string_view noun(Table table) {
    switch (table) {
    case Table::input:
        return "input register";
    case Table::holding:
        return "holding register";
    case Table::coil:
        return "coil";
    case Table::discrete:
        break;
    }
    return "discrete input";
}

std::string describe(std::string_view verb, Block block) {
    return fmt::format("{} {} {}{} at {:04X}H", verb, block.count, noun(block.table),
                       block.count == 1 ? "" : "s", block.address);
}

std::string_view exception_name(std::uint8_t code) {
    switch (code) {
    case exception::illegal_function:
        return "illegal function";
    case exception::illegal_address:
        return "illegal data address";
    case exception::illegal_value:
        return "illegal data value";
    case exception::device_failure:
        return "device failure";
    case exception::acknowledge:
        return "accepted, still working";
    case exception::busy:
        return "device busy";
    case exception::gateway_no_path:
        return "the gateway has no path to the device";
    case exception::gateway_no_answer:
        return "the device did not answer the gateway";
    default:
        return "not a standard code";
    }
}

} // namespace

std::string describe_request(ByteView request) {
    const ParsedRequest parsed = parse_request(request);
    if (parsed.exception_code != 0) {
        return fmt::format("{} function {:02}",
                           parsed.exception_code == exception::illegal_function ? "unknown"
                                                                                : "malformed",
                           parsed.function);
    }
    if (parsed.written) {
        return describe("write", *parsed.written) +
               (parsed.read ? describe(", then read", *parsed.read) : "");
    }
    if (parsed.read) {
        return describe("read", *parsed.read);
    }
    return parsed.function == function::read_status ? "read the status byte" : "report the type";
}

std::string describe_reply(ByteView reply) {
    if (const std::optional<std::uint8_t> code = exception_of(reply)) {
        return describe_exception(*code);
    }
    if (reply.size() < 2) {
        return "no data";
    }
    if (reply[0] == function::read_status) {
        return fmt::format("status {:02X}H", reply[1]);
    }
    if (reply_shape(reply[0]) == ReplyShape::echoed) {
        return "written";
    }
    const std::size_t size = reply.size() - (reply[1] == reply.size() - 2 ? 2 : 1);
    return fmt::format("{} byte{} of data", size, size == 1 ? "" : "s");
}

std::string describe_exception(std::uint8_t exception_code) {
    return fmt::format("exception {:02X} ({})", exception_code, exception_name(exception_code));
}

} // namespace busbar::modbus
