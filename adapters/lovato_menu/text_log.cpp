#include "lovato_menu/text_log.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "lovato_menu/log_reader.hpp"
#include "support/text.hpp"

namespace busbar::lovato_menu {
namespace {

/// How many entries are read between two reads of the log's position.
constexpr int batch = 10;

Json make_mark(LogPosition position, const std::vector<std::string>& newest_first) {
    return Json::object({{"count", position.count},
                         {"pointer", position.pointer},
                         {"newest", newest_first.empty() ? Json() : Json(newest_first.front())}});
}

/// None for the first read of the log, or for a mark that another model left under this device's
/// id.
std::optional<LogPosition> position_of(const Json& mark) {
    if (!mark["count"].is_number() || !mark["pointer"].is_number()) {
        return std::nullopt;
    }
    return LogPosition{.count = static_cast<int>(mark["count"].integer()),
                       .pointer = static_cast<int>(mark["pointer"].integer())};
}

bool same_line(const std::string& left, const std::string& right) {
    return left == right;
}

/// The words follow the panel's language, so they may have changed since the mark was set.
bool same_time_and_code(const std::string& left, const std::string& right) {
    const device::LogEntry one = parse_entry(left);
    const device::LogEntry other = parse_entry(right);
    return one.time && one.time == other.time && one.code == other.code;
}

/// Where the marked entry is among `lines`, from `first` on.
std::optional<std::size_t> find_marked(const std::vector<std::string>& lines, const Json& mark,
                                       std::size_t first, decltype(&same_line) same = same_line) {
    for (std::size_t at = first; at < lines.size() && mark["newest"].is_text(); ++at) {
        if (same(lines[at], mark["newest"].text())) {
            return at;
        }
    }
    return std::nullopt;
}

/// Two entries of one second may have the same text, so the pointer gives the least number of new
/// entries.
Task<device::LogUpdate> read_new_entries(LogReader& reader, LogPosition marked, const Json& mark) {
    std::vector<std::string> lines;
    std::optional<std::size_t> seen;
    while (!seen) {
        const int unread =
            entries_between(marked, reader.start()) + 1 - static_cast<int>(lines.size());
        const std::vector<std::string> more =
            co_await reader.take(unread >= 0 ? std::clamp(unread, 1, batch) : batch);
        if (more.empty()) {
            seen = find_marked(lines, mark, entries_between(marked, reader.start()),
                               same_time_and_code);
            seen = seen ? seen : find_marked(lines, mark, 0);
            break;
        }
        lines.insert(lines.end(), more.begin(), more.end());
        seen = find_marked(lines, mark, entries_between(marked, reader.start()));
    }
    device::LogUpdate update{.mark = make_mark(reader.start(), lines)};
    // A log that lacks the marked entry and is not full was emptied, not overrun.
    update.overrun = !seen && reader.start().count >= log_capacity;
    for (std::size_t at = seen.value_or(lines.size()); at > 0; --at) {
        update.entries.push_back(parse_entry(lines[at - 1]));
    }
    co_return update;
}

} // namespace

device::LogEntry parse_entry(std::string_view line) {
    constexpr std::size_t stamp_length = 19;
    device::LogEntry entry;
    if (line.size() >= stamp_length) {
        entry.time = parse_device_time(fmt::format(
            "{}-{}-{}T{}:{}:{}", line.substr(0, 4), line.substr(5, 2), line.substr(8, 2),
            line.substr(11, 2), line.substr(14, 2), line.substr(17, 2)));
    }
    const std::string_view rest = line.substr(std::min(line.size(), stamp_length + 1));
    const std::size_t code_end = std::min(rest.find_first_not_of("0123456789", 1), rest.size());
    const bool has_code =
        rest.starts_with('E') && code_end > 1 && (code_end == rest.size() || rest[code_end] == ',');
    if (has_code) {
        entry.code = rest.substr(0, code_end);
    }
    // Without a valid time the whole line is kept, so that nothing is lost.
    const std::string_view words =
        has_code ? rest.substr(std::min(code_end + 1, rest.size())) : rest;
    entry.text = text::repair_utf8(text::trim(entry.time ? words : line));
    return entry;
}

Task<Json> read_log(device::Session& session, std::int64_t limit) {
    LogReader reader(session);
    co_await reader.open();
    for (std::int64_t done = 0; done < limit;) {
        session.step("reading the event log", done,
                     std::min<std::int64_t>(limit, reader.start().count));
        const std::vector<std::string> lines =
            co_await reader.take(static_cast<int>(std::min<std::int64_t>(batch, limit - done)));
        if (lines.empty()) {
            break;
        }
        for (const std::string& line : lines) {
            const Json row = to_json(parse_entry(line));
            co_await session.add_row(row);
        }
        done += std::ssize(lines);
    }
    co_return Json::object();
}

Task<device::LogUpdate> follow_log(device::Session& session, Json mark, bool after_a_gap) {
    LogReader reader(session);
    co_await reader.open();
    const std::optional<LogPosition> marked = position_of(mark);
    if (!marked) {
        const std::vector<std::string> newest = co_await reader.take(1);
        co_return device::LogUpdate{.mark = make_mark(reader.start(), newest)};
    }
    if (*marked == reader.start() && !after_a_gap) {
        co_return device::LogUpdate{.mark = mark};
    }
    co_return co_await read_new_entries(reader, *marked, mark);
}

} // namespace busbar::lovato_menu
