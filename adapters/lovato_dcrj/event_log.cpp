#include "lovato_dcrj/event_log.hpp"

#include <algorithm>
#include <array>
#include <ranges>

#include <fmt/core.h>

#include "common/built_in.hpp"

namespace busbar::lovato_dcrj::event_log {
namespace {

using device::Session;

constexpr int slots_in_a_read = 5;

struct LogSlot {
    int number = 0;
    std::array<std::uint16_t, words_in_slot> words{};

    int code() const { return words[3]; }
    bool empty() const { return code() == 0; }
};

Json mark_of(const LogSlot& slot) {
    return Json::object(
        {{"slot", slot.number}, {"words", Json::Array(slot.words.begin(), slot.words.end())}});
}

device::LogEntry entry_of(const LogSlot& slot) {
    static const yaml::Node texts = adapters::built_in_yaml("dcrj_events.yaml");
    const yaml::Node* text = texts.find(std::to_string(slot.code()));
    const auto high = [&](std::size_t word) { return slot.words.at(word) >> 8; };
    const auto low = [&](std::size_t word) { return slot.words.at(word) & 0xFF; };
    return {.time = to_device_time({.year = 2000 + low(2),
                                    .month = high(2),
                                    .day = low(1),
                                    .hour = high(0),
                                    .minute = low(0),
                                    .second = high(1)}),
            .code = fmt::format("{:02}", slot.code()),
            .text = text != nullptr ? text->text() : "Unknown event"};
}

/// The counter beside the pointer stops at 39, so it is of no use.
Task<int> read_pointer(Session& session) {
    const auto words = co_await session.read_input(pointer, 1);
    if (words[0] >= slots) {
        throw Error(ErrorCode::bad_reply,
                    fmt::format("the log's pointer is {}, but it has {} slots", words[0], slots));
    }
    co_return words[0];
}

/// `last` and the slots before it, newest first, without wrapping.
Task<std::vector<LogSlot>> read_slots(Session& session, int last, int most) {
    const int count = std::min({most, slots_in_a_read, last + 1});
    const int first = last - count + 1;
    const auto words = co_await session.read_input(
        static_cast<std::uint16_t>(first_slot + (first * words_in_slot)),
        static_cast<std::uint16_t>(count * words_in_slot));
    std::vector<LogSlot> read(count);
    for (int back = 0; back < count; ++back) {
        read[back].number = last - back;
        std::copy_n(words.end() - ((back + 1) * words_in_slot), words_in_slot,
                    read[back].words.begin());
    }
    co_return read;
}

/// Goes back from the newest slot, until a slot is empty or equals `mark`, or `most` slots are
/// read.
Task<std::vector<LogSlot>> walk_back(Session& session, int newest, int most, Json mark) {
    std::vector<LogSlot> found;
    for (int depth = 0; depth < most;) {
        session.step("reading the log", depth, most);
        const auto read =
            co_await read_slots(session, (newest - depth + slots) % slots, most - depth);
        for (const auto& slot : read) {
            if (slot.empty() || mark_of(slot) == mark) {
                co_return found;
            }
            found.push_back(slot);
            ++depth;
        }
    }
    co_return found;
}

/// An event that arrived during the reads overwrote one of the oldest slots, and would be mistaken
/// for an old event.
Task<> drop_overwritten(Session& session, int newest, std::vector<LogSlot>& found) {
    const int now = co_await read_pointer(session);
    const int arrived = (now - newest + slots) % slots;
    found.resize(std::min<std::size_t>(found.size(), slots - arrived));
}

} // namespace

Task<Json> read(Session& session, std::int64_t limit) {
    const int newest = co_await read_pointer(session);
    const Json no_mark;
    const int most = static_cast<int>(std::min<std::int64_t>(limit, slots));
    auto found = co_await walk_back(session, newest, most, no_mark);
    co_await drop_overwritten(session, newest, found);
    for (const auto& slot : found) {
        const Json row = to_json(entry_of(slot));
        co_await session.add_row(row);
    }
    co_return Json::object();
}

Task<device::LogUpdate> follow(Session& session, Json mark) {
    const int newest = co_await read_pointer(session);
    const auto top = co_await read_slots(session, newest, 1);
    device::LogUpdate update{.mark = mark_of(top.front())};
    if (top.front().empty() && !mark.is_null()) {
        // A device may read as zeros while it boots. Its whole log must not be reported again
        // afterwards.
        update.mark = mark;
    }
    if (mark.is_null() || mark == update.mark) {
        co_return update;
    }
    auto found = co_await walk_back(session, newest, slots, mark);
    update.overrun = found.size() == slots;
    co_await drop_overwritten(session, newest, found);
    for (const auto& slot : found | std::views::reverse) {
        update.entries.push_back(entry_of(slot));
    }
    co_return update;
}

} // namespace busbar::lovato_dcrj::event_log
