#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "modbus/exchange.hpp"

/// Requests and replies as the Modbus Application Protocol 1.1b3 defines them. Pure functions.
namespace busbar::modbus {

using ByteView = std::span<const std::uint8_t>;

namespace function {
inline constexpr std::uint8_t read_coils = 1;
inline constexpr std::uint8_t read_discrete = 2;
inline constexpr std::uint8_t read_holding = 3;
inline constexpr std::uint8_t read_input = 4;
inline constexpr std::uint8_t write_coil = 5;
inline constexpr std::uint8_t write_register = 6;
inline constexpr std::uint8_t read_status = 7;
inline constexpr std::uint8_t write_coils = 15;
inline constexpr std::uint8_t write_registers = 16;
inline constexpr std::uint8_t report_id = 17;
inline constexpr std::uint8_t write_and_read = 23;
/// Set in the function code of an exception reply.
inline constexpr std::uint8_t exception_flag = 0x80;
} // namespace function

namespace exception {
inline constexpr std::uint8_t illegal_function = 0x01;
inline constexpr std::uint8_t illegal_address = 0x02;
inline constexpr std::uint8_t illegal_value = 0x03;
inline constexpr std::uint8_t device_failure = 0x04;
inline constexpr std::uint8_t acknowledge = 0x05;
inline constexpr std::uint8_t busy = 0x06;
inline constexpr std::uint8_t gateway_no_path = 0x0A;
inline constexpr std::uint8_t gateway_no_answer = 0x0B;
} // namespace exception

inline constexpr std::size_t max_pdu_size = 253;              // 4.1
inline constexpr std::uint16_t max_read_bits = 2000;          // 6.1, 6.2
inline constexpr std::uint16_t max_read_registers = 125;      // 6.3, 6.4
inline constexpr std::uint16_t max_written_bits = 1968;       // 6.11
inline constexpr std::uint16_t max_written_registers = 123;   // 6.12
inline constexpr std::uint16_t max_written_before_read = 121; // 6.17

constexpr bool holds_bits(Table table) {
    return table == Table::coil || table == Table::discrete;
}

// For a master. The builders throw Error (bad_argument) for a count above these limits. A block may
// wrap past FFFFH, as the 8BGA's cos phi does.

Pdu read_request(Block block);
Pdu write_coil_request(std::uint16_t address, bool on);
Pdu write_register_request(std::uint16_t address, std::uint16_t value);
/// One word for each coil: 0 is off.
Pdu write_coils_request(std::uint16_t address, const Words& values);
Pdu write_registers_request(std::uint16_t address, const Words& values);
Pdu write_and_read_request(std::uint16_t write_address, const Words& values, Block block);
Pdu read_status_request();
Pdu report_id_request();

/// What follows a reply's function code.
enum class ReplyShape {
    counted,  ///< A byte count, and that many bytes.
    echoed,   ///< The request's next four bytes.
    one_byte, ///< A status, or an exception code.
    unknown,
};

ReplyShape reply_shape(std::uint8_t function_code);
/// The size of the PDU of a normal reply. None if the device chooses the size.
std::optional<std::size_t> reply_size(ByteView request);
/// Whether `reply` has the function, size and echoed fields that `request` calls for, or is an
/// exception to it.
bool answers(ByteView reply, ByteView request);
/// None if the reply is not an exception.
std::optional<std::uint8_t> exception_of(ByteView reply);
/// Whether the reply is exception 0A or 0B, which a gateway sends if it cannot reach the device.
bool is_from_gateway(ByteView reply);
/// Whether the reply came from the device itself, and not from a gateway.
bool device_answered(const Reply& reply);
/// The block's registers, or a word of 0 or 1 for each bit. Throws Error (bad_reply).
Words read_values(ByteView reply, Block block);

// For a server.

/// What a request asks for. Function 23 has both blocks, functions 07 and 17 neither.
struct ParsedRequest {
    std::uint8_t function = 0;
    /// The exception to answer with if the function is unknown or the request is malformed. 0 for a
    /// valid request.
    std::uint8_t exception_code = 0;
    std::optional<Block> read;
    std::optional<Block> written;
    Words values; ///< One for each written register or coil.
};

ParsedRequest parse_request(ByteView request);
/// Whether the function only reads. False for an unknown function, which may do anything.
bool only_reads(std::uint8_t function_code);

/// The reply to functions 01 to 04 and 23. `values` has one word for each register or bit.
Pdu read_reply(std::uint8_t function_code, const Words& values);
/// The reply to a valid request of function 05, 06, 15 or 16.
Pdu write_reply(ByteView request);
Pdu read_status_reply(std::uint8_t status);
Pdu exception_reply(std::uint8_t function_code, std::uint8_t exception_code);

// Descriptions for traces and error messages.

/// "read 42 input registers at 0001H". Leaves out written values, which may be a password.
std::string describe_request(ByteView request);
/// "84 bytes of data", "exception 02 (illegal data address)"
std::string describe_reply(ByteView reply);
/// "exception 02 (illegal data address)"
std::string describe_exception(std::uint8_t exception_code);

} // namespace busbar::modbus
