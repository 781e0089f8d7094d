#include "modbus/pdu.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "modbus/bytes.hpp"
#include "model/error.hpp"

namespace busbar::modbus {

namespace {

constexpr std::uint16_t coil_on = 0xFF00; // 6.5
/// A function code, an address, and a count or value: a whole read request or write reply.
constexpr std::size_t head_size = 5;

/// The tables of functions 01 to 04.
constexpr std::array read_tables{Table::coil, Table::discrete, Table::holding, Table::input};

std::uint8_t read_function(Table table) {
    return static_cast<std::uint8_t>(std::ranges::find(read_tables, table) - read_tables.begin() +
                                     1);
}

std::uint16_t read_limit(Table table) {
    return holds_bits(table) ? max_read_bits : max_read_registers;
}

std::size_t data_size(bool bits, std::size_t count) {
    return bits ? (count + 7) / 8 : 2 * count;
}

void require_count(std::size_t count, std::size_t limit) {
    if (count < 1 || count > limit) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("this request carries 1 to {} values, not {}", limit, count));
    }
}

Pdu head(std::uint8_t function_code, std::uint16_t address, std::size_t count_or_value) {
    Pdu pdu;
    pdu.reserve(head_size);
    pdu.push_back(function_code);
    append_word(pdu, address);
    append_word(pdu, count_or_value);
    return pdu;
}

/// Appends the byte count, then the values.
Pdu with_values(Pdu pdu, bool bits, const Words& values) {
    pdu.reserve(pdu.size() + 1 + data_size(bits, values.size()));
    pdu.push_back(static_cast<std::uint8_t>(data_size(bits, values.size())));
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!bits) {
            append_word(pdu, values[i]);
            continue;
        }
        if (i % 8 == 0) {
            pdu.push_back(0);
        }
        if (values[i] != 0) {
            pdu.back() |= static_cast<std::uint8_t>(1U << (i % 8));
        }
    }
    return pdu;
}

/// `counted` is a byte count and the rest of its PDU. Returns none unless it holds exactly the
/// block's values.
std::optional<Words> values_in(ByteView counted, Block block) {
    const bool bits = holds_bits(block.table);
    const std::size_t size = data_size(bits, block.count);
    if (counted.size() != 1 + size || counted[0] != size) {
        return std::nullopt;
    }
    const ByteView data = counted.subspan(1);
    Words values(block.count);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] =
            bits ? static_cast<std::uint16_t>(data[i / 8] >> (i % 8) & 1) : word_at(data, 2 * i);
    }
    return values;
}

/// The address and count that start `fields`, if the count is within the limit.
std::optional<Block> block_in(ByteView fields, Table table, std::uint16_t limit) {
    if (fields.size() < 4 || word_at(fields, 2) < 1 || word_at(fields, 2) > limit) {
        return std::nullopt;
    }
    return Block{table, word_at(fields, 0), word_at(fields, 2)};
}

// Each of these functions parses the bytes after the function code, and returns whether they are
// valid.

bool parse_read(ByteView fields, Table table, ParsedRequest& parsed) {
    parsed.read = block_in(fields, table, read_limit(table));
    return parsed.read && fields.size() == 4;
}

bool parse_single_write(ByteView fields, Table table, ParsedRequest& parsed) {
    if (fields.size() != 4) {
        return false;
    }
    const std::uint16_t value = word_at(fields, 2);
    parsed.written = Block{table, word_at(fields, 0), 1};
    parsed.values = {table == Table::coil ? static_cast<std::uint16_t>(value != 0) : value};
    return table != Table::coil || value == 0 || value == coil_on;
}

bool parse_write(ByteView fields, Table table, std::uint16_t limit, ParsedRequest& parsed) {
    parsed.written = block_in(fields, table, limit);
    if (!parsed.written) {
        return false;
    }
    parsed.values = values_in(fields.subspan(4), *parsed.written).value_or(Words());
    return !parsed.values.empty();
}

/// None for an unknown function.
std::optional<bool> parse_fields(ByteView fields, ParsedRequest& parsed) {
    switch (parsed.function) {
    case function::read_coils:
    case function::read_discrete:
    case function::read_holding:
    case function::read_input:
        return parse_read(fields, read_tables.at(parsed.function - 1), parsed);
    case function::write_coil:
        return parse_single_write(fields, Table::coil, parsed);
    case function::write_register:
        return parse_single_write(fields, Table::holding, parsed);
    case function::write_coils:
        return parse_write(fields, Table::coil, max_written_bits, parsed);
    case function::write_registers:
        return parse_write(fields, Table::holding, max_written_registers, parsed);
    case function::write_and_read:
        parsed.read = block_in(fields, Table::holding, max_read_registers);
        return parsed.read &&
               parse_write(fields.subspan(4), Table::holding, max_written_before_read, parsed);
    case function::read_status:
    case function::report_id:
        return fields.empty();
    default:
        return std::nullopt;
    }
}

} // namespace

Pdu read_request(Block block) {
    require_count(block.count, read_limit(block.table));
    return head(read_function(block.table), block.address, block.count);
}

Pdu write_coil_request(std::uint16_t address, bool on) {
    return head(function::write_coil, address, on ? coil_on : 0);
}

Pdu write_register_request(std::uint16_t address, std::uint16_t value) {
    return head(function::write_register, address, value);
}

Pdu write_coils_request(std::uint16_t address, const Words& values) {
    require_count(values.size(), max_written_bits);
    return with_values(head(function::write_coils, address, values.size()), true, values);
}

Pdu write_registers_request(std::uint16_t address, const Words& values) {
    require_count(values.size(), max_written_registers);
    return with_values(head(function::write_registers, address, values.size()), false, values);
}

Pdu write_and_read_request(std::uint16_t write_address, const Words& values, Block block) {
    require_count(block.count, max_read_registers);
    require_count(values.size(), max_written_before_read);
    Pdu pdu = head(function::write_and_read, block.address, block.count);
    append_word(pdu, write_address);
    append_word(pdu, values.size());
    return with_values(std::move(pdu), false, values);
}

Pdu read_status_request() {
    return {function::read_status};
}

Pdu report_id_request() {
    return {function::report_id};
}

ReplyShape reply_shape(std::uint8_t function_code) {
    switch (function_code) {
    case function::read_coils:
    case function::read_discrete:
    case function::read_holding:
    case function::read_input:
    case function::report_id:
    case function::write_and_read:
        return ReplyShape::counted;
    case function::write_coil:
    case function::write_register:
    case function::write_coils:
    case function::write_registers:
        return ReplyShape::echoed;
    case function::read_status:
        return ReplyShape::one_byte;
    default:
        return function_code > function::exception_flag ? ReplyShape::one_byte
                                                        : ReplyShape::unknown;
    }
}

std::optional<std::size_t> reply_size(ByteView request) {
    switch (request.empty() ? ReplyShape::unknown : reply_shape(request[0])) {
    case ReplyShape::one_byte:
        return 2;
    case ReplyShape::echoed:
        return head_size;
    case ReplyShape::counted:
        if (request.size() >= head_size) {
            return 2 + data_size(request[0] <= function::read_discrete, word_at(request, 3));
        }
        break;
    case ReplyShape::unknown:
        break;
    }
    return std::nullopt;
}

bool answers(ByteView reply, ByteView request) {
    if (reply.size() < 2 || request.empty()) {
        return false;
    }
    if (reply[0] == (request[0] | function::exception_flag)) {
        return reply.size() == 2;
    }
    const std::optional<std::size_t> size = reply_size(request);
    if (reply[0] != request[0] || (size && reply.size() != *size)) {
        return false;
    }
    if (reply_shape(reply[0]) == ReplyShape::echoed) {
        return request.size() >= head_size && std::ranges::equal(reply, request.first(head_size));
    }
    return !size || reply_shape(reply[0]) != ReplyShape::counted || reply[1] == *size - 2;
}

std::optional<std::uint8_t> exception_of(ByteView reply) {
    if (reply.size() == 2 && (reply[0] & function::exception_flag) != 0) {
        return reply[1];
    }
    return std::nullopt;
}

bool is_from_gateway(ByteView reply) {
    const std::optional<std::uint8_t> code = exception_of(reply);
    return code == exception::gateway_no_path || code == exception::gateway_no_answer;
}

bool device_answered(const Reply& reply) {
    return reply.outcome == Outcome::answered && !is_from_gateway(reply.pdu);
}

Words read_values(ByteView reply, Block block) {
    std::optional<Words> values = reply.empty() ? std::nullopt : values_in(reply.subspan(1), block);
    if (!values) {
        throw Error(ErrorCode::bad_reply,
                    fmt::format("the reply does not hold the {} values asked for", block.count));
    }
    return std::move(*values);
}

ParsedRequest parse_request(ByteView request) {
    ParsedRequest parsed{.function = request.empty() ? std::uint8_t{0} : request[0]};
    const std::optional<bool> well_formed =
        request.empty() ? std::nullopt : parse_fields(request.subspan(1), parsed);
    if (well_formed.value_or(false)) {
        return parsed;
    }
    return {.function = parsed.function,
            .exception_code = well_formed ? exception::illegal_value : exception::illegal_function};
}

bool only_reads(std::uint8_t function_code) {
    return (function_code >= function::read_coils && function_code <= function::read_input) ||
           function_code == function::read_status || function_code == function::report_id;
}

Pdu read_reply(std::uint8_t function_code, const Words& values) {
    return with_values({function_code}, function_code <= function::read_discrete, values);
}

Pdu write_reply(ByteView request) {
    const ByteView echoed = request.first(std::min(request.size(), head_size));
    return {echoed.begin(), echoed.end()};
}

Pdu read_status_reply(std::uint8_t status) {
    return {function::read_status, status};
}

Pdu exception_reply(std::uint8_t function_code, std::uint8_t exception_code) {
    return {static_cast<std::uint8_t>(function_code | function::exception_flag), exception_code};
}

} // namespace busbar::modbus
