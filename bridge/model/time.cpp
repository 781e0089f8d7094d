#include "model/time.hpp"

#include <array>

#include <fmt/core.h>

#include "model/decimal.hpp"
#include "support/text.hpp"

namespace busbar {

using namespace std::chrono;

namespace {

struct DurationUnit {
    std::string_view suffix;
    std::int64_t milliseconds;
};

constexpr std::array<DurationUnit, 4> duration_units{
    {{"h", 3'600'000}, {"m", 60'000}, {"s", 1000}, {"ms", 1}}};

/// Takes one of `separators` (unless there are none) and `count` digits off the front of `text`.
bool take_field(std::string_view& text, std::string_view separators, std::size_t count,
                int& field) {
    std::string_view rest = text;
    if (!separators.empty()) {
        if (rest.empty() || separators.find(rest.front()) == std::string_view::npos) {
            return false;
        }
        rest.remove_prefix(1);
    }
    const auto digits = rest.substr(0, count);
    if (digits.size() < count || digits.find_first_not_of("0123456789") != std::string_view::npos) {
        return false;
    }
    field = static_cast<int>(text::parse_integer(digits).value_or(0));
    text = rest.substr(count);
    return true;
}

bool take_date(std::string_view& text, CalendarTime& fields) {
    return take_field(text, "", 4, fields.year) && take_field(text, "-", 2, fields.month) &&
           take_field(text, "-", 2, fields.day);
}

bool take_hour_and_minute(std::string_view& text, CalendarTime& fields) {
    return take_field(text, "Tt ", 2, fields.hour) && take_field(text, ":", 2, fields.minute);
}

milliseconds take_fraction(std::string_view& text) {
    milliseconds fraction{};
    int digit = 0;
    for (int weight = 100; take_field(text, weight == 100 ? "." : "", 1, digit); weight /= 10) {
        fraction += milliseconds(digit * weight);
    }
    return fraction;
}

std::optional<minutes> parse_offset(std::string_view text) {
    if (text == "Z" || text == "z") {
        return minutes(0);
    }
    const int sign = text.starts_with('-') ? -1 : 1;
    int hour = 0;
    int minute = 0;
    if (take_field(text, "+-", 2, hour) && take_field(text, ":", 2, minute) && text.empty() &&
        hour < 24 && minute < 60) {
        return minutes(sign * (hour * 60 + minute));
    }
    return std::nullopt;
}

/// Writes `value` over the digits that end before `end`. Every reading is stamped, so this is hot.
void put_digits(std::string& text, std::size_t end, std::size_t count, int value) {
    for (; count > 0; --count, value /= 10) {
        text[--end] = static_cast<char>('0' + value % 10);
    }
}

std::string fill(std::string pattern, const CalendarTime& time) {
    put_digits(pattern, 4, 4, time.year);
    put_digits(pattern, 7, 2, time.month);
    put_digits(pattern, 10, 2, time.day);
    put_digits(pattern, 13, 2, time.hour);
    put_digits(pattern, 16, 2, time.minute);
    put_digits(pattern, 19, 2, time.second);
    return pattern;
}

} // namespace

std::string to_string(Timestamp time) {
    const auto whole = floor<seconds>(time);
    auto text = fill("YYYY-MM-DDThh:mm:ss.fffZ", to_calendar(DeviceTime(whole.time_since_epoch())));
    put_digits(text, 23, 3, static_cast<int>((time - whole).count()));
    return text;
}

std::string to_string(DeviceTime time) {
    return fill("YYYY-MM-DDThh:mm:ss", to_calendar(time));
}

std::string to_string(Duration duration) {
    const std::int64_t count = round<milliseconds>(duration).count();
    for (const auto& unit : duration_units) {
        if (count != 0 && count % unit.milliseconds == 0) {
            return fmt::format("{}{}", count / unit.milliseconds, unit.suffix);
        }
    }
    return "0s";
}

std::optional<Timestamp> parse_timestamp(std::string_view text) {
    CalendarTime fields;
    if (!take_date(text, fields) || !take_hour_and_minute(text, fields) ||
        !take_field(text, ":", 2, fields.second)) {
        return std::nullopt;
    }
    const auto fraction = take_fraction(text);
    const auto offset = parse_offset(text);
    const auto local = to_device_time(fields);
    if (!offset || !local) {
        return std::nullopt;
    }
    return Timestamp(local->time_since_epoch() + fraction - *offset);
}

std::optional<DeviceTime> parse_device_time(std::string_view text) {
    CalendarTime fields;
    const bool complete = take_date(text, fields) &&
                          (text.empty() || take_hour_and_minute(text, fields)) &&
                          (text.empty() || take_field(text, ":", 2, fields.second));
    return complete && text.empty() ? to_device_time(fields) : std::nullopt;
}

std::optional<Duration> parse_duration(std::string_view text) {
    constexpr std::int64_t ten_years = std::int64_t{3650} * 24 * 3'600'000;
    const auto end_of_number = std::min(text.find_first_not_of("0123456789."), text.size());
    const auto number = Decimal::parse(text.substr(0, end_of_number));
    const auto suffix = text::lower(text::trim(text.substr(end_of_number)));
    for (const auto& unit : duration_units) {
        if (number && suffix == unit.suffix) {
            const auto count = (*number * unit.milliseconds).to_integer();
            if (count && *count <= ten_years) {
                return milliseconds(*count);
            }
        }
    }
    return std::nullopt;
}

std::optional<DeviceTime> to_device_time(const CalendarTime& fields) {
    const auto within = [](int value, int least, int most) {
        return value >= least && value <= most;
    };
    const year_month_day date{year(fields.year), month(fields.month), day(fields.day)};
    if (!within(fields.year, 1, 9999) || !within(fields.month, 1, 12) ||
        !within(fields.day, 1, 31) || !date.ok() || !within(fields.hour, 0, 23) ||
        !within(fields.minute, 0, 59) || !within(fields.second, 0, 59)) {
        return std::nullopt;
    }
    return local_days(date) + hours(fields.hour) + minutes(fields.minute) + seconds(fields.second);
}

CalendarTime to_calendar(DeviceTime time) {
    const auto midnight = floor<days>(time);
    const year_month_day date(midnight);
    const auto second_of_day = static_cast<int>((time - midnight).count());
    return {.year = static_cast<int>(date.year()),
            .month = static_cast<int>(static_cast<unsigned>(date.month())),
            .day = static_cast<int>(static_cast<unsigned>(date.day())),
            .hour = second_of_day / 3600,
            .minute = second_of_day / 60 % 60,
            .second = second_of_day % 60};
}

} // namespace busbar
