#include "modbus/rtu_size.hpp"

#include "modbus/bytes.hpp"

namespace busbar::modbus {

namespace {

/// A Lovato DCRJ8 or DCRJ12 answers function 17 with its type code, 88H or 8CH, and three more
/// bytes, but no byte count.
bool is_id_without_byte_count(ByteView bytes) {
    return bytes[1] == function::report_id && (bytes[2] == 0x88 || bytes[2] == 0x8C);
}

/// The size of a request whose byte count is at `offset`, after the count of its registers or
/// coils.
RtuSize counted_request(ByteView bytes, std::size_t offset) {
    if (bytes.size() <= offset) {
        return {};
    }
    const std::size_t count = word_at(bytes, offset - 2);
    const std::size_t data = bytes[1] == function::write_coils ? (count + 7) / 8 : 2 * count;
    return {offset + bytes[offset], bytes[offset] == data};
}

} // namespace

RtuSize rtu_reply_size(ByteView bytes, std::uint8_t unit_id, ByteView request) {
    const bool awaited = !request.empty() && bytes[0] == unit_id && bytes[1] == request[0];
    switch (reply_shape(bytes[1])) {
    case ReplyShape::counted: {
        const std::size_t size = is_id_without_byte_count(bytes) ? 5 : 2U + bytes[2];
        return {size, awaited && size == reply_size(request)};
    }
    case ReplyShape::echoed:
        return {5, awaited};
    case ReplyShape::one_byte:
        return {2, awaited};
    case ReplyShape::unknown:
        break;
    }
    return {};
}

RtuSize rtu_request_size(ByteView bytes, bool is_whole_input) {
    switch (bytes[1]) {
    case function::read_coils:
    case function::read_discrete:
    case function::read_holding:
    case function::read_input:
    case function::write_coil:
    case function::write_register:
        return {5};
    case function::read_status:
    case function::report_id:
        return {1};
    case function::write_coils:
    case function::write_registers:
        return counted_request(bytes, 6);
    case function::write_and_read:
        return counted_request(bytes, 10);
    default:
        return {is_whole_input && bytes[1] < function::exception_flag ? bytes.size() - 3 : 0};
    }
}

} // namespace busbar::modbus
