#include <algorithm>

#include <fmt/core.h>

#include "import/notation/numbers.hpp"
#include "import/notation/prose.hpp"
#include "import/notation/units.hpp"
#include "import/notation/words.hpp"
#include "import/sheet/sheet.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using profile::Type;

constexpr std::string_view high_words = "high hi h upper hw msw msb hiword highword hoch alta alto";
constexpr std::string_view low_words =
    "low lo l lower lw lsw lsb loword lowword niedrig bassa basso";
constexpr std::string_view part_words =
    "word wort parola register reg part byte 16 bit bits 16bit 16bits";

/// A text such as "Energy (high word)", taken apart.
struct HalfName {
    std::string stem; ///< `energy`
    bool high = false;
    bool certain = false; ///< It speaks of a word, and so is not "Pressure high".
    bool at_end = false;  ///< Nothing follows the name of the half.
    bool letter = false;  ///< Only H or L.
};

/// Takes the last word that may name a half.
std::optional<HalfName> half_name_of(const std::string& text) {
    // A slug has only Latin letters.
    const bool high = has_any_part(text, "高位 高16 高字 上位 таршее тарший");
    const bool low = has_any_part(text, "低位 低16 低字 下位 ладшее ладший");
    if (high != low) {
        return HalfName{.high = high, .certain = true};
    }
    const std::string name = slug(text);
    std::vector<std::string> words;
    for (const std::string_view word : text::split(name, '_')) {
        words.emplace_back(word);
    }
    const auto marker = std::ranges::find_if(words.rbegin(), words.rend(), [](const auto& word) {
        return is_among(word, high_words) || is_among(word, low_words);
    });
    if (marker == words.rend()) {
        return std::nullopt;
    }
    const auto end = std::find_if_not(marker.base(), words.end(),
                                      [](const auto& word) { return is_among(word, part_words); });
    HalfName half{.high = is_among(*marker, high_words),
                  .certain = (end != marker.base() && *marker.base() != "byte") ||
                             has_any_part(*marker, "sw sb word"),
                  .at_end = end == words.end(),
                  .letter = marker->size() == 1};
    words.erase(marker.base() - 1, end);
    half.stem = text::join(words, "_");
    return half;
}

/// The half that `first` is, if a text of `second` names the other half of the same thing.
std::optional<HalfName> pair_of(const SheetRow& first, const SheetRow& second) {
    std::optional<HalfName> found;
    for (const std::string& text : first.texts()) {
        const std::optional<HalfName> one = half_name_of(text);
        for (const std::string& other_text : one ? second.texts() : std::vector<std::string>()) {
            const std::optional<HalfName> other = half_name_of(other_text);
            if (other && other->high != one->high &&
                (compact_slug(other->stem) == compact_slug(one->stem) || other->stem.empty()) &&
                (!found || (!found->certain && (one->certain || one->at_end)))) {
                found = one;
            }
        }
    }
    return found;
}

bool is_whole_integer(const profile::Encoding& encoding) {
    return !encoding.bits && (encoding.type == Type::u16 || encoding.type == Type::i16);
}

/// A row may already have the long type, with a row for its second register after it.
bool may_be_halves(const SheetRow& first, const SheetRow& second) {
    const profile::Encoding& encoding = first.entry.encoding;
    return first.entry.table == second.entry.table &&
           first.entry.address + 1 == second.entry.address &&
           ((is_whole_integer(encoding) && is_whole_integer(second.entry.encoding)) ||
            (encoding.length == 2 && has_word_order(encoding)));
}

bool has_two_scales(const SheetRow& first, const SheetRow& second) {
    using enum ColumnRole;
    return std::ranges::any_of(
        std::array{multiplier, divisor, resolution, scale, gain, exponent, decimals, unit},
        [&](ColumnRole role) {
            return !is_blank(first.cell(role)) && !is_blank(second.cell(role)) &&
                   !text::equal_ignoring_case(first.cell(role), second.cell(role));
        });
}

/// Whether a row that is named high or low is a word of a longer value, or a value of its own such
/// as a limit; none if that is open.
std::optional<bool> is_half(const SheetRow& row, const HalfName& half) {
    if (half.certain || row.entry.encoding.length == 2) {
        return true;
    }
    if (has_word(row.entry.name + ' ' + row.entry.note,
                 "limit alarm alarms warning threshold setpoint point trip protection level tariff "
                 "tarif speed")) {
        return half.letter && half.at_end ? std::nullopt : std::optional(false);
    }
    const std::string unit =
        standard_unit(parse_scaling(row.cell(ColumnRole::unit), '.').unit).unit;
    if (half.at_end && (is_energy_unit(unit) || is_among(unit, "W var VA"))) {
        return true;
    }
    // One register always holds these.
    return !half.at_end || is_among(unit, "°C °F K % Hz bar V") ? std::optional(false)
                                                                : std::nullopt;
}

/// Skips a word whose other word has no row beside it.
void check_single(const SheetRow& row) {
    if (!is_whole_integer(row.entry.encoding) || has_word(row.entry.name, "byte")) {
        return;
    }
    const std::optional<HalfName> half = half_name_of(row.entry.name);
    if (half && is_half(row, *half) == true) {
        throw UnusableRow(
            "it seems to be one word of a longer value, and no row beside it is the other");
    }
}

void join(SheetRow& first, SheetRow& second, const HalfName& half) {
    if (has_two_scales(first, second)) {
        first.problem = second.problem = "the rows of its high and low word have different scales "
                                         "or units; make them one row with a 32-bit type";
        return;
    }
    profile::Encoding& encoding = first.entry.encoding;
    if (encoding.length == 1) {
        const bool has_sign = (half.high ? first : second).entry.encoding.type == Type::i16;
        encoding.type = has_sign ? Type::i32 : Type::u32;
        encoding.length = 2;
    }
    encoding.order = half.high ? profile::ByteOrder::abcd : profile::ByteOrder::cdab;
    first.has_order = true;
    if (const auto own = half_name_of(first.entry.name);
        own && !own->stem.empty() && (own->at_end || own->certain)) {
        first.entry.name = own->stem;
    }
    first.record.cells.resize(std::max(first.record.cells.size(), second.record.cells.size()));
    for (std::size_t i = 0; i < second.record.cells.size(); ++i) {
        if (is_blank(first.record.cells[i])) {
            first.record.cells[i] = second.record.cells[i];
        }
    }
    second.record.cells.clear();
}

} // namespace

void join_word_pairs(Sheet& sheet) {
    std::string open;
    SheetRow* last = nullptr;
    sheet.for_each_row([&](SheetRow& row) {
        SheetRow* first = std::exchange(last, &row);
        const std::optional<HalfName> half =
            first != nullptr && may_be_halves(*first, row) ? pair_of(*first, row) : std::nullopt;
        if (!half) {
            return;
        }
        const bool unnamed =
            is_blank(row.cell(ColumnRole::name)) && !is_blank(first->cell(ColumnRole::name));
        const std::optional<bool> one_value =
            unnamed && half->at_end ? true : is_half(*first, *half);
        if (!one_value && open.empty()) {
            open = fmt::format("'{}' and '{}'", first->entry.name, row.entry.name);
        }
        if (one_value.value_or(sheet.options.pairs == "join")) {
            join(*first, row, *half);
            last = nullptr;
        }
    });
    std::erase_if(sheet.rows, [](const SheetRow& row) { return row.record.cells.empty(); });
    sheet.for_each_row(check_single);
    if (!open.empty() && sheet.options.pairs.empty()) {
        sheet.ask(
            fmt::format("{} may be the two words of one value: give --pairs join if such rows "
                        "are, or else --pairs separate",
                        open));
    }
}

} // namespace busbar::importer
