#include "lovato_dmg/quality.hpp"

#include <algorithm>
#include <array>

#include "lovato_dmg/registers.hpp"

namespace busbar::lovato_dmg {

namespace {

constexpr int longest_read = 80;

constexpr std::array<std::string_view, quality_figures> figure_names{
    "voltage_high",   "voltage_low",   "thd",      "asymmetry",
    "frequency_high", "frequency_low", "harmonics"};

struct QualityPeriod {
    std::string_view name;
    std::uint16_t address;
};

constexpr std::array<QualityPeriod, 3> running_periods{{{"this_week", address::quality_week},
                                                        {"this_month", address::quality_month},
                                                        {"this_year", address::quality_year}}};

Task<modbus::Words> read_words(device::Session& session, int first, int count) {
    modbus::Words words;
    for (int done = 0; done < count; done += longest_read) {
        const auto part = co_await session.read_input(
            static_cast<std::uint16_t>(first + done),
            static_cast<std::uint16_t>(std::min(longest_read, count - done)));
        words.insert(words.end(), part.begin(), part.end());
    }
    co_return words;
}

/// `words` holds each figure's values `stride` apart; a figure past its end is not known.
Json figures_row(std::string_view period, const Json& week, const modbus::Words& words,
                 std::size_t first, std::size_t stride) {
    Json row = Json::object({{"period", period}, {"week", week}});
    for (std::size_t figure = 0; figure < figure_names.size(); ++figure) {
        const std::size_t at = first + figure * stride;
        row.set(figure_names[figure], at < words.size() ? Json(words[at]) : Json());
    }
    return row;
}

/// The manual prints the weekly harmonics at 357AH, and its stride puts them at 3544H. So they are
/// read only if the caller chooses an address.
Task<modbus::Words> read_weeks(device::Session& session, const Json& harmonics_at) {
    auto words =
        co_await read_words(session, address::quality_weeks, (quality_figures - 1) * quality_weeks);
    if (!harmonics_at.is_null()) {
        const int first = wire(harmonics_at.text() == "357AH" ? 0x357A : 0x3544);
        const auto harmonics = co_await read_words(session, first, quality_weeks);
        words.insert(words.end(), harmonics.begin(), harmonics.end());
    }
    co_return words;
}

Task<> add_waveform(device::Session& session, int number, const modbus::Words& words) {
    const std::string time = to_string(from_stamp(long_at(words)));
    for (std::size_t i = 2; i < words.size(); ++i) {
        Json row = Json::object(
            {{"waveform", number}, {"device_time", time}, {"index", i - 1}, {"word", words[i]}});
        co_await session.add_row(std::move(row));
    }
}

/// A row for this week, this month, this year, and each week of the year.
Task<Json> read_quality_report(device::Session& session, Json arguments) {
    session.step("Reading this week, month and year");
    for (const QualityPeriod& period : running_periods) {
        const auto words = co_await read_words(session, period.address, quality_figures);
        Json row = figures_row(period.name, nullptr, words, 0, 1);
        co_await session.add_row(std::move(row));
    }
    session.step("Reading the weeks of the year");
    const auto weeks = co_await read_weeks(session, arguments["weekly_harmonics_at"]);
    for (int week = 0; week < quality_weeks; ++week) {
        Json row = figures_row("week", week + 1, weeks, week, quality_weeks);
        co_await session.add_row(std::move(row));
    }
    Json result;
    result.set("note", "As reported by the meter. It measures no flicker, so this is not a "
                       "statement of compliance with EN 50160.");
    result.set("unit", "%");
    Json units;
    for (const std::string_view figure : figure_names) {
        units.set(figure, "%");
    }
    result.set("units", std::move(units));
    result.set("unverified", "The harmonics of the numbered weeks: the manual has two addresses.");
    co_return result;
}

/// A row for each raw word of each captured waveform.
Task<Json> read_waveforms(device::Session& session, const Json& /*none*/) {
    co_await session.write_register(address::waveform_enable, 1, device::Handling::selection);
    const auto offset = co_await session.read_input(address::waveform_offset, 1);
    const int first = address::waveforms + offset[0];
    if (first + waveform_slots * waveform_words > 0x10000) {
        throw Error(ErrorCode::bad_reply, "the meter places its waveforms past the last address");
    }
    int captured = 0;
    for (int slot = 0; slot < waveform_slots; ++slot) {
        session.step("Reading the waveforms", slot, waveform_slots);
        const auto words =
            co_await read_words(session, first + slot * waveform_words, waveform_words);
        if (!is_blank(long_at(words))) {
            ++captured;
            co_await add_waveform(session, slot + 1, words);
        }
    }
    Json result;
    result.set("waveforms", captured);
    result.set("unverified", "The manual gives no sample format, and two lengths: raw words.");
    co_return result;
}

} // namespace

std::vector<device::Procedure> quality_procedures(decltype(device::Procedure::run) read_counters) {
    const ArgumentInfo harmonics_at{
        .name = "weekly_harmonics_at",
        .type = ArgumentType::choice,
        .summary = "Where to read the weekly harmonics, for which the manual has two addresses",
        .required = false,
        .choices = {"3544H", "357AH"}};
    return {{.info = {.name = "read_quality_report",
                      .summary = "Read the EN 50160 figures of the week, the month and the year",
                      .access = Access::read,
                      .arguments = {harmonics_at},
                      .procedure = true,
                      .bulk = true,
                      .rows = "figures"},
             .run = read_quality_report},
            {.info = {.name = "read_quality_counters",
                      .summary = "Read how many dips, swells and other EN 50160 events there were",
                      .access = Access::read,
                      .rows = "counters"},
             .run = std::move(read_counters)},
            {.info = {.name = "read_waveforms",
                      .summary = "Read the captured waveforms as raw words (unverified)",
                      .access = Access::read,
                      .procedure = true,
                      .bulk = true,
                      .rows = "words"},
             .run = read_waveforms}};
}

} // namespace busbar::lovato_dmg
