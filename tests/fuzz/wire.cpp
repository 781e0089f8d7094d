#include <algorithm>

#include "catalogue/catalogue.hpp"
#include "common/device_text.hpp"
#include "lovato_dmg/event_slot.hpp"
#include "lovato_menu/text_log.hpp"
#include "modbus/bytes.hpp"
#include "modbus/framing.hpp"
#include "model/error.hpp"
#include "support/text.hpp"
#include "targets.hpp"

namespace busbar::fuzz {
namespace {

using namespace modbus;

/// Converts the bytes to words, and pads with zeros.
Words words_from(ByteView bytes, std::size_t count) {
    Words words(count);
    for (std::size_t i = 0; i < std::min(count, bytes.size() / 2); ++i) {
        words[i] = word_at(bytes, 2 * i);
    }
    return words;
}

void require_valid_frame(Framing framing, ByteView bytes, const FoundFrame& found) {
    if (!found.frame) {
        return;
    }
    require(found.start < found.end && found.end <= bytes.size(), "a frame lies in its bytes");
    const Pdu& content = found.frame->pdu;
    require(!content.empty() && content.size() <= max_pdu_size, "a PDU has 1 to 253 bytes");
    Bytes encoded;
    encode_frame(encoded, framing, found.frame->header, content);
    if (framing == Framing::mbap) { // A reply's length field may be wrong.
        std::copy_n(&bytes[found.start + 4], 2, &encoded[4]);
    }
    const auto in_upper_case = [framing](std::uint8_t byte) {
        return framing == Framing::ascii && byte >= 'a' && byte <= 'f' ? byte - 'a' + 'A' : byte;
    };
    require(std::ranges::equal(bytes.subspan(found.start, found.end - found.start), encoded, {},
                               in_upper_case),
            "a frame encodes to the bytes that it was found in");
}

/// Treats the input as traffic on a bus: a request, and then whatever follows it.
void search_traffic(Framing framing, ByteView bytes) {
    const FoundFrame request = find_request(framing, bytes);
    require_valid_frame(framing, bytes, request);
    const DecodedFrame sent = request.frame.value_or(DecodedFrame{});
    const ByteView rest = bytes.subspan(request.end);
    require_valid_frame(framing, rest, find_reply(framing, rest, sent.header.unit_id, sent.pdu));
    begins_like_reply(framing, rest, sent.header.unit_id, sent.pdu);
}

/// Treats the input as the data of a reply with a correct checksum. The data may itself look like
/// frames.
void round_trip_reply(Framing framing, ByteView data) {
    const Words values =
        words_from(data, std::min<std::size_t>(data.size() / 2, max_read_registers));
    if (values.empty()) {
        return;
    }
    const Block block{Table::input, 0, static_cast<std::uint16_t>(values.size())};
    const Pdu request = read_request(block);
    const std::uint8_t unit_id = data.back();
    Bytes frame;
    encode_frame(frame, framing, {unit_id}, read_reply(request[0], values));

    const ByteView part = ByteView(frame).first(data.front() * frame.size() / 256);
    require(!find_reply(framing, part, unit_id, request).frame, "part of a reply is not a frame");
    const FoundFrame whole = find_reply(framing, frame, unit_id, request);
    require(whole.frame && whole.frame->header.unit_id == unit_id && whole.end == frame.size() &&
                read_values(whole.frame->pdu, block) == values,
            "a reply gives the values that it was made of");
}

void frames(Framing framing, std::string_view input) {
    search_traffic(framing, bytes_of(input));
    round_trip_reply(framing, bytes_of(input));
}

Pdu rebuilt(const ParsedRequest& parsed) {
    switch (parsed.function) {
    case function::write_coil:
        return write_coil_request(parsed.written->address, parsed.values.at(0) != 0);
    case function::write_register:
        return write_register_request(parsed.written->address, parsed.values.at(0));
    case function::write_coils:
        return write_coils_request(parsed.written->address, parsed.values);
    case function::write_registers:
        return write_registers_request(parsed.written->address, parsed.values);
    case function::write_and_read:
        return write_and_read_request(parsed.written->address, parsed.values, *parsed.read);
    default:
        return parsed.read ? read_request(*parsed.read) : Pdu{parsed.function};
    }
}

/// The unused bits at the end of a list of coils may have any value.
bool same_except_padding(ByteView left, ByteView right, bool padded) {
    const std::size_t compared = left.size() - (padded ? 1 : 0);
    return left.size() == right.size() &&
           std::ranges::equal(left.first(compared), right.first(compared));
}

void require_values(ByteView reply, ByteView request, Block block) {
    const bool accepted = answers(reply, request) && !exception_of(reply);
    try {
        const Pdu again = read_reply(request[0], read_values(reply, block));
        require(!accepted || same_except_padding(again, reply, holds_bits(block.table)),
                "a reply is made again from its values");
    } catch (const Error& error) {
        require(!accepted && error.code() == ErrorCode::bad_reply, "an accepted reply has values");
    }
}

bool is_plain_text(std::string_view words) {
    return text::to_device(words).has_value();
}

} // namespace

void rtu(std::string_view input) {
    frames(Framing::rtu, input);
}

void ascii(std::string_view input) {
    frames(Framing::ascii, input);
}

void mbap(std::string_view input) {
    frames(Framing::mbap, input);
}

/// The input is a request's size, the request and a reply.
void pdu(std::string_view input) {
    if (input.empty()) {
        return;
    }
    const ByteView both = bytes_of(input).subspan(1);
    const ByteView request = both.first(std::min<std::size_t>(bytes_of(input)[0], both.size()));
    const ByteView reply = both.subspan(request.size());
    require(text::is_utf8(describe_request(request) + describe_reply(reply)), "a trace is text");

    const ParsedRequest parsed = parse_request(request);
    if (parsed.exception_code != 0) {
        require(!parsed.read && !parsed.written, "a refused request asks for nothing");
        answers(reply, request);
        return;
    }
    require(same_except_padding(rebuilt(parsed), request, parsed.function == function::write_coils),
            "a request is made again from its parts");
    require(only_reads(parsed.function) == !parsed.written, "no write is classed as a read");
    if (parsed.read) {
        require_values(reply, request, *parsed.read);
    } else if (parsed.written && answers(reply, request) && !exception_of(reply)) {
        require(std::ranges::equal(reply, write_reply(request)), "only its echo confirms a write");
    }
}

/// The input is the registers of a log entry: an RGK's or 8BGA's text, and a DMG900's numbers.
void event(std::string_view input) {
    const std::string line = adapters::text_from_words(words_from(bytes_of(input), 43));
    require(is_plain_text(line), "a device's text is UTF-8 without control characters");
    require(adapters::text_from_words(adapters::text_to_words(line, 43)) == line,
            "a device's text survives being written back");
    const device::LogEntry entry = lovato_menu::parse_entry(line);
    require(entry.time || entry.text == line, "an entry without a time keeps its whole line");
    require_publishable(to_json(entry));

    static const auto meter = adapters::Catalogue().profile("dmg900");
    lovato_dmg::EventSlot slot;
    std::ranges::copy(words_from(bytes_of(input), slot.words.size()), slot.words.begin());
    require_publishable(to_json(slot.decode({meter})));
}

} // namespace busbar::fuzz
