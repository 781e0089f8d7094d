#include "modbus/framing.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "modbus/bytes.hpp"
#include "modbus/rtu_size.hpp"

namespace busbar::modbus {

namespace {

constexpr std::size_t rtu_overhead = 3;
constexpr std::size_t mbap_header_size = 7;
constexpr std::size_t shortest_mbap_reply = mbap_header_size + 2;
constexpr std::string_view hex_digits = "0123456789ABCDEF";

constexpr std::array<std::uint16_t, 256> crc_table = [] {
    std::array<std::uint16_t, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte) {
        unsigned crc = byte;
        for (int bit = 0; bit < 8; ++bit) {
            crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xA001 : 0);
        }
        table[byte] = static_cast<std::uint16_t>(crc);
    }
    return table;
}();

std::uint8_t sum(ByteView bytes) {
    unsigned total = 0;
    for (const std::uint8_t byte : bytes) {
        total += byte;
    }
    return static_cast<std::uint8_t>(total);
}

void encode_rtu(Bytes& frame, std::uint8_t unit_id, ByteView pdu) {
    frame.push_back(unit_id);
    frame.insert(frame.end(), pdu.begin(), pdu.end());
    const std::uint16_t crc = crc16(frame);
    frame.push_back(static_cast<std::uint8_t>(crc));
    frame.push_back(static_cast<std::uint8_t>(crc >> 8));
}

void encode_ascii(Bytes& frame, std::uint8_t unit_id, ByteView pdu) {
    const auto append_hex = [&frame](std::uint8_t byte) {
        frame.push_back(static_cast<std::uint8_t>(hex_digits[byte >> 4]));
        frame.push_back(static_cast<std::uint8_t>(hex_digits[byte & 0x0F]));
    };
    frame.push_back(':');
    append_hex(unit_id);
    std::ranges::for_each(pdu, append_hex);
    append_hex(static_cast<std::uint8_t>(-(unit_id + sum(pdu))));
    frame.push_back('\r');
    frame.push_back('\n');
}

void encode_mbap(Bytes& frame, FrameHeader header, ByteView pdu) {
    append_word(frame, header.transaction_id);
    append_word(frame, 0);
    append_word(frame, 1 + pdu.size());
    frame.push_back(header.unit_id);
    frame.insert(frame.end(), pdu.begin(), pdu.end());
}

FoundFrame found(FrameHeader header, ByteView pdu, std::size_t start, std::size_t end) {
    return {.frame = DecodedFrame{header, Pdu(pdu.begin(), pdu.end())}, .start = start, .end = end};
}

/// `size_at` gives the RtuSize of the frame that some bytes would start.
FoundFrame find_rtu(ByteView bytes, const auto& size_at) {
    for (std::size_t start = 0; start + rtu_overhead < bytes.size(); ++start) {
        const ByteView rest = bytes.subspan(start);
        const RtuSize size = size_at(rest);
        if (size.pdu == 0 || size.pdu > max_pdu_size) {
            continue;
        }
        const std::size_t length = size.pdu + rtu_overhead;
        if (length > rest.size() && size.is_likely_frame) {
            break;
        }
        // The CRC of a frame with its own CRC appended is 0.
        if (length <= rest.size() && crc16(rest.first(length)) == 0) {
            return found({rest[0]}, rest.subspan(1, size.pdu), start, start + length);
        }
    }
    return {};
}

/// Empty unless the input is pairs of hexadecimal digits.
Bytes from_hex(ByteView digits) {
    Bytes bytes(digits.size() / 2);
    for (std::size_t i = 0; i < digits.size(); ++i) {
        const int upper = digits[i] >= 'a' && digits[i] <= 'f' ? digits[i] - 'a' + 'A' : digits[i];
        const std::size_t value = hex_digits.find(static_cast<char>(upper));
        if (value == std::string_view::npos || digits.size() % 2 != 0) {
            return {};
        }
        bytes[i / 2] = static_cast<std::uint8_t>(std::size_t{bytes[i / 2]} << 4 | value);
    }
    return bytes;
}

FoundFrame find_ascii(ByteView bytes) {
    std::size_t start = bytes.size();
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        if (bytes[i] == ':') {
            start = i;
        } else if (start < i && bytes[i] == '\n' && bytes[i - 1] == '\r') {
            const Bytes body = from_hex(bytes.subspan(start + 1, i - start - 2));
            if (body.size() >= 3 && body.size() <= max_pdu_size + 2 && sum(body) == 0) {
                return found({body[0]}, ByteView(body).subspan(1, body.size() - 2), start, i + 1);
            }
            start = bytes.size();
        }
    }
    return {};
}

FoundFrame find_mbap_request(ByteView bytes) {
    if (bytes.size() < mbap_header_size) {
        return {};
    }
    const std::size_t counted = word_at(bytes, 4); // The unit id and the PDU.
    if (word_at(bytes, 2) != 0 || counted < 2 || counted > 1 + max_pdu_size) {
        return {.out_of_sync = true};
    }
    const std::size_t end = mbap_header_size + counted - 1;
    if (end > bytes.size()) {
        return {};
    }
    return found({bytes[6], word_at(bytes, 0)}, bytes.subspan(mbap_header_size, counted - 1), 0,
                 end);
}

/// The size of the PDU that the length field gives. `bytes` start with an MBAP header.
std::size_t declared_pdu_size(ByteView bytes) {
    const std::size_t counted = word_at(bytes, 4);
    // Some gateways leave the exception code out of the count.
    const bool is_exception = bytes[mbap_header_size] >= function::exception_flag;
    return is_exception && counted == 2 ? 2 : std::max<std::size_t>(counted, 1) - 1;
}

/// The size of the PDU of the MBAP reply that the bytes start, or 0 if they start none. A reply is
/// known by a length field that agrees with its PDU, or else by being the awaited reply.
std::size_t mbap_reply_size(ByteView bytes, bool follows_noise, std::uint8_t unit_id,
                            ByteView request) {
    const ByteView body = bytes.subspan(mbap_header_size - 1);
    const RtuSize size = rtu_reply_size(body, body[0], request);
    const std::size_t declared = declared_pdu_size(bytes);
    if (size.pdu == declared) {
        return declared;
    }
    const bool may_be_awaited =
        !request.empty() && (body[1] & ~function::exception_flag) == request[0] &&
        (!follows_noise || (body[0] == unit_id && declared > 0 && declared <= max_pdu_size));
    if (!may_be_awaited) {
        return 0;
    }
    // Only the length field can be relied on for the size of an identification, unless that field
    // was copied from the request.
    const bool is_copied = declared == request.size() || declared == 5;
    return reply_size(request) || body[1] != request[0] || is_copied ? size.pdu : declared;
}

/// Whether the frame of `size` bytes was cut short, so that it ends with the start of the next one.
bool runs_into_next_frame(ByteView bytes, std::size_t size) {
    for (std::size_t next = mbap_header_size; bytes.size() > size && next < size; ++next) {
        const ByteView rest = bytes.subspan(next);
        if (rest.size() >= shortest_mbap_reply && word_at(rest, 2) == 0) {
            const std::size_t pdu_size = mbap_reply_size(rest, true, 0, {});
            if (pdu_size > 0 && mbap_header_size + pdu_size == rest.size()) {
                return true;
            }
        }
    }
    return false;
}

/// Converters put other bytes into the stream, such as their MAC address or a heartbeat.
FoundFrame find_mbap_reply(ByteView bytes, std::uint8_t unit_id, ByteView request) {
    for (std::size_t start = 0;; ++start) {
        const ByteView rest = bytes.subspan(start);
        const bool is_other_protocol =
            (rest.size() > 2 && rest[2] != 0) || (rest.size() > 3 && rest[3] != 0);
        if (is_other_protocol) {
            continue;
        }
        if (rest.size() < shortest_mbap_reply) {
            return {.start = start};
        }
        const std::size_t size = mbap_reply_size(rest, start > 0, unit_id, request);
        if (size == 0 || size > max_pdu_size) {
            continue;
        }
        if (mbap_header_size + size > rest.size()) {
            return {.start = start};
        }
        if (runs_into_next_frame(rest, mbap_header_size + size)) {
            continue;
        }
        FoundFrame reply = found({rest[6], word_at(rest, 0)}, rest.subspan(mbap_header_size, size),
                                 start, start + mbap_header_size + size);
        reply.frame->wrong_length = size != declared_pdu_size(rest);
        return reply;
    }
}

} // namespace

std::uint16_t crc16(ByteView bytes) {
    std::uint16_t crc = 0xFFFF;
    for (const std::uint8_t byte : bytes) {
        crc = static_cast<std::uint16_t>(crc >> 8 ^ crc_table[(crc ^ byte) & 0xFF]);
    }
    return crc;
}

std::size_t frame_size(Framing framing, std::size_t pdu_size) {
    if (framing == Framing::ascii) {
        return 1 + 2 * (pdu_size + 2) + 2;
    }
    return pdu_size + (framing == Framing::rtu ? rtu_overhead : mbap_header_size);
}

void encode_frame(Bytes& frame, Framing framing, FrameHeader header, ByteView pdu) {
    frame.clear();
    frame.reserve(frame_size(framing, pdu.size()));
    switch (framing) {
    case Framing::rtu:
        encode_rtu(frame, header.unit_id, pdu);
        break;
    case Framing::ascii:
        encode_ascii(frame, header.unit_id, pdu);
        break;
    case Framing::mbap:
        encode_mbap(frame, header, pdu);
        break;
    }
}

FoundFrame find_reply(Framing framing, ByteView bytes, std::uint8_t unit_id, ByteView request) {
    if (framing == Framing::rtu) {
        return find_rtu(bytes,
                        [&](ByteView rest) { return rtu_reply_size(rest, unit_id, request); });
    }
    return framing == Framing::ascii ? find_ascii(bytes) : find_mbap_reply(bytes, unit_id, request);
}

FoundFrame find_request(Framing framing, ByteView bytes) {
    if (framing == Framing::rtu) {
        return find_rtu(bytes, [&](ByteView rest) {
            return rtu_request_size(rest, rest.size() == bytes.size());
        });
    }
    return framing == Framing::ascii ? find_ascii(bytes) : find_mbap_request(bytes);
}

bool begins_like_reply(Framing framing, ByteView bytes, std::uint8_t unit_id, ByteView request) {
    const std::optional<std::size_t> size = reply_size(request);
    // The unit id, the function code, and the byte count or the first byte of the address.
    const std::size_t head_size = framing == Framing::ascii ? 7 : 3;
    if (framing == Framing::mbap || !size || request.size() < 2 || bytes.size() < head_size) {
        return false;
    }
    const bool counted = reply_shape(request[0]) == ReplyShape::counted;
    const std::array head{request[0], counted ? static_cast<std::uint8_t>(*size - 2) : request[1]};
    Bytes expected;
    encode_frame(expected, framing, {unit_id}, head);
    std::size_t differences = 0;
    for (std::size_t i = 0; i < head_size; ++i) {
        differences += bytes[i] != expected[i] ? 1 : 0;
    }
    return differences <= 1;
}

} // namespace busbar::modbus
