#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "import/notation/numbers.hpp"
#include "profile/codec/codec.hpp"

/// What names, notes and titles state in words.
namespace busbar::importer {

struct StatedRange {
    Decimal min;
    Decimal max;
    bool certain = true; ///< False if a bound such as 65.535 may have thousands.
    std::string unit;    ///< A known unit that follows the range, or empty.
};

/// The first range, such as `-3276.8 to 3276.7` or `0~100`.
std::optional<StatedRange> range_in(std::string_view text);

/// The scale that an example shows: 0.1 for `215 = 21.5 °C`, and for `50~350 (5.0~35.0)`. An
/// example in another unit than `unit` does not count.
std::optional<Decimal> scale_of_example(std::string_view text, const std::string& unit);

/// A unit or a scale, as in `Voltage (0.1 V)`, `in °C`, `Weight: Volt*10` or `divided by 100`.
Scaling scaling_in(std::string_view text);
/// Whether the text has a number such as 0.1 that may be a scale, though it is not stated as one.
bool mentions_scale(std::string_view text);
/// As in "offset 1000".
bool mentions_offset(std::string_view text);

/// The states in `0=Dry; 1=Wet` or `{"0": "Dry"}`. None if the text holds anything else.
std::vector<profile::Label> states_in(std::string_view text);

/// As in "32-bit values are sent low word first".
std::optional<profile::ByteOrder> order_in(std::string_view text);
/// As in "Address (0-based)".
std::optional<int> address_base_in(std::string_view text);
/// As in `Bit 3`, `bits 4-7` or `high byte`.
std::optional<profile::BitField> bits_in(std::string_view text);

} // namespace busbar::importer
