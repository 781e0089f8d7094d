#include "service/counters/counter_reset.hpp"

#include <algorithm>
#include <array>

#include "support/text.hpp"

namespace busbar::service {
namespace {

/// More counters share one event, so that a replaced meter sends one message to a phone, not 40.
constexpr std::size_t most_separate_resets = 3;

constexpr auto period_words = std::to_array<std::string_view>(
    {"hourly", "day", "daily", "today", "yesterday", "week", "weekly", "month", "monthly", "year",
     "yearly", "annual", "session", "uptime", "countdown", "remaining"});

Json fall_json(const CounterReset& reset) {
    return Json::object({{"point", reset.point.name},
                         {"old", reset.from},
                         {"new", reset.to},
                         {"unit", text_or_null(reset.point.unit)}});
}

} // namespace

bool restarts_by_design(const PointInfo& counter) {
    return std::ranges::any_of(text::split(counter.name, '_'), [](std::string_view word) {
        return std::ranges::count(period_words, word) > 0;
    });
}

std::vector<Json> reset_details(std::vector<CounterReset> resets) {
    std::ranges::stable_sort(resets, std::greater(),
                             [](const CounterReset& each) { return each.point.prominence; });
    const std::size_t events = resets.size() > most_separate_resets ? 1 : resets.size();
    Json others = Json::array();
    for (std::size_t i = events; i < resets.size(); ++i) {
        others.push_back(fall_json(resets[i]));
    }
    std::vector<Json> all;
    for (std::size_t i = 0; i < events; ++i) {
        Json& details = all.emplace_back(fall_json(resets[i]));
        details.add("others", others);
        if (!resets[i].command.empty()) {
            details.add("command", resets[i].command);
        }
    }
    return all;
}

} // namespace busbar::service
