#include <algorithm>
#include <climits>
#include <sstream>

#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include "modbus/pdu.hpp"
#include "profile/codec/codec.hpp"
#include "profile/planner.hpp"
#include "support/catch.hpp"

namespace busbar::profile {
namespace {

using modbus::Block;
using modbus::Table;
using modbus::Words;

/// With a fixed seed, so that a failure repeats.
template <typename Property>
void check_property(Property property) {
    const rc::detail::TestParams params{.seed = 20260314, .maxSuccess = 400};
    rc::detail::TestListenerAdapter silent;
    const auto result =
        rc::detail::checkTestable(property, rc::detail::TestMetadata(), params, silent);
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    INFO(report.str());
    CHECK(result.template is<rc::detail::SuccessResult>());
}

/// From `least` to `most`, however small the test's size still is.
int any_int(int least, int most) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

Block block_of(Table table, int address, int count) {
    return {table, static_cast<std::uint16_t>(address), static_cast<std::uint16_t>(count)};
}

struct Map {
    std::vector<Span> spans;
    PlanRules rules;
};

Map any_map() {
    Map map;
    const auto limit = static_cast<std::uint16_t>(any_int(4, 40));
    map.rules = {.limits = {limit, 4, limit}, .ascii = any_int(0, 3) == 0};
    int table = any_int(0, 2);
    int address = any_int(0, 3);
    for (int left = any_int(1, 9); left > 0; --left) {
        table = std::min(3, table + (any_int(0, 6) == 0 ? 1 : 0));
        const Block gap =
            block_of(static_cast<Table>(table), address, any_int(0, 2) * any_int(0, 8));
        const Span span{block_of(gap.table, end_of(gap), any_int(1, 4)), any_int(0, 9) == 0};
        map.spans.push_back(span);
        map.rules.listed.push_back(span.block);
        if (any_int(0, 3) > 0) {
            map.rules.listed.push_back(gap);
        }
        if (const int fate = any_int(0, 14); fate < 2) {
            map.rules.refused.push_back(
                block_of(gap.table, span.block.address, fate * span.block.count));
        }
        address = end_of(span.block);
    }
    map.rules.listed = joined(map.rules.listed);
    return map;
}

bool is_wanted(const Span& span, const Map& map) {
    return std::ranges::count(map.rules.refused, span.block) == 0;
}

/// The rules, address by address.
bool is_allowed(const Map& map, std::size_t first, std::size_t last) {
    const Block read = read_of(map.spans, first, last).block;
    for (std::size_t i = first; i < last; ++i) {
        const Span& span = map.spans[i];
        if (!is_wanted(span, map) || span.block.table != read.table ||
            (span.alone && last - first > 1)) {
            return false;
        }
    }
    for (int address = read.address; address < end_of(read); ++address) {
        const auto holds = [&](const Block& listed) {
            return listed.table == read.table && listed.address <= address &&
                   address < end_of(listed);
        };
        const bool cut =
            std::ranges::count(map.rules.refused, block_of(read.table, address, 0)) > 0;
        if (std::ranges::none_of(map.rules.listed, holds) || (cut && address > read.address)) {
            return false;
        }
    }
    const ReadLimits& limits = map.rules.limits;
    const int registers = map.rules.ascii ? limits.registers_ascii : limits.registers;
    return read.count <= (modbus::holds_bits(read.table) ? limits.bits : registers);
}

/// From the real PDUs: RTU adds an address, a CRC and a silence to each; ASCII doubles them with
/// an address and an LRC, between a colon and a line end.
int characters_for(const Block& read, bool ascii) {
    const modbus::Pdu request = modbus::read_request(read);
    const auto pdus = static_cast<int>(request.size() + *modbus::reply_size(request));
    return ascii ? (2 * (pdus + 4)) + 6 : pdus + 6 + 7;
}

/// By trying every way to part the spans from `first` on.
int fewest_characters(const Map& map, std::size_t first) {
    if (first == map.spans.size()) {
        return 0;
    }
    if (!is_wanted(map.spans[first], map)) {
        return fewest_characters(map, first + 1);
    }
    int fewest = INT_MAX;
    for (std::size_t last = first + 1; last <= map.spans.size(); ++last) {
        if (is_allowed(map, first, last)) {
            const int own = characters_for(read_of(map.spans, first, last).block, map.rules.ascii);
            fewest = std::min(fewest, own + fewest_characters(map, last));
        }
    }
    return fewest;
}

Words any_words(std::size_t count) {
    Words words;
    while (words.size() < count) {
        const int edge = any_int(0, 7);
        const std::array edges{0, 0x7FFF, 0x8000, 0xFFFF};
        words.push_back(static_cast<std::uint16_t>(edge < 4 ? edges.at(edge) : any_int(0, 0xFFFF)));
    }
    return words;
}

Encoding any_integer_encoding() {
    Encoding encoding{.type = *rc::gen::element(Type::u16, Type::i16, Type::u32, Type::i32,
                                                Type::u48, Type::i48, Type::u64, Type::i64,
                                                Type::sm16, Type::sm32),
                      .order = static_cast<ByteOrder>(any_int(0, 3))};
    encoding.length = registers_of(encoding.type);
    if (any_int(0, 1) == 0) {
        const int highest = (16 * encoding.length) - 2;
        const int first = any_int(0, highest);
        encoding.bits = BitField{first, any_int(1, highest - first + 1)};
    }
    // A decimal has 64 bits of digits, so the longest numbers take only powers of ten exactly.
    const bool longest = encoding.length == 4;
    encoding.scale = Decimal(longest ? 1 : *rc::gen::element(1, -1, 5, 25, 60), any_int(-4, 1));
    encoding.offset = longest ? Decimal() : Decimal(any_int(-500, 500), -1);
    return encoding;
}

TEST_CASE("a plan reads each wanted span once, by the rules, in the fewest characters") {
    check_property([] {
        const Map map = any_map();
        std::vector<int> times_read(map.spans.size());
        int characters = 0;
        for (const Read& read : plan_reads(map.spans, map.rules)) {
            RC_ASSERT(is_allowed(map, read.first, read.last));
            RC_ASSERT(read.block.address == map.spans[read.first].block.address);
            RC_ASSERT(end_of(read.block) == end_of(map.spans[read.last - 1].block));
            characters += characters_for(read.block, map.rules.ascii);
            for (std::size_t i = read.first; i < read.last; ++i) {
                ++times_read[i];
            }
        }
        for (std::size_t i = 0; i < map.spans.size(); ++i) {
            RC_ASSERT(times_read[i] == (is_wanted(map.spans[i], map) ? 1 : 0));
        }
        RC_ASSERT(characters == fewest_characters(map, 0));
    });
}

TEST_CASE("an integer is written as it was read, and leaves its neighbours' bits") {
    check_property([] {
        const Encoding encoding = any_integer_encoding();
        const Value value = decode(encoding, any_words(encoding.length));
        const Range range = *range_of(encoding);
        RC_ASSERT(range.min <= value.number() && value.number() <= range.max);

        const Words before = any_words(encoding.length);
        Words words = before;
        encode(encoding, value, words);
        RC_ASSERT(decode(encoding, words).dump() == value.dump());

        // A sign and magnitude has two zeros, and only the positive one is written.
        const Value old = decode(encoding, before);
        const bool two_zeros = encoding.type == Type::sm16 || encoding.type == Type::sm32;
        encode(encoding, old, words);
        RC_ASSERT(words == before || (two_zeros && old.number() == encoding.offset));
    });
}

TEST_CASE("a number beyond the range or between two steps is refused, and changes nothing") {
    check_property([] {
        const Encoding encoding = any_integer_encoding();
        RC_PRE(encoding.length < 4);
        const Words before = any_words(encoding.length);
        const Range range = *range_of(encoding);
        const Decimal step = encoding.scale.abs();
        Words words = before;
        RC_ASSERT_THROWS(encode(encoding, range.max + step, words));
        RC_ASSERT_THROWS(encode(encoding, range.min - step, words));
        RC_ASSERT_THROWS(encode(encoding, range.min + step * Decimal(5, -1), words));
        RC_ASSERT(words == before);
        encode_nearest(encoding, range.max + step, words);
        RC_ASSERT(decode(encoding, words).number() == range.max);
    });
}

TEST_CASE("a float is null, or is written back as the same number") {
    check_property([] {
        Encoding encoding{.type = *rc::gen::element(Type::f32, Type::f64),
                          .order = static_cast<ByteOrder>(any_int(0, 3))};
        encoding.length = registers_of(encoding.type);
        const Value value = decode(encoding, any_words(encoding.length));
        Words words(encoding.length);
        encode_nearest(encoding, value, words);
        RC_ASSERT(decode(encoding, words).dump() == value.dump());
    });
}

} // namespace
} // namespace busbar::profile
