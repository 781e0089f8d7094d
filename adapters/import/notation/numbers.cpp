#include "import/notation/numbers.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/notation/type_names.hpp"
#include "import/notation/units.hpp"
#include "import/notation/words.hpp"
#include "import/register_list.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using text::replaced;

constexpr std::string_view decimal_digits = "0123456789";
constexpr std::size_t npos = std::string_view::npos;

bool consists_of(std::string_view text, std::string_view characters) {
    return !text.empty() && text.find_first_not_of(characters) == npos;
}

/// Also `10^-2`.
std::optional<Decimal> parse_factor(std::string_view text, char mark) {
    text = text::trim(text);
    if (!text.starts_with("10^")) {
        return parse_number(text, mark);
    }
    const auto exponent = text::parse_integer(replaced(replaced(text.substr(3), "(", ""), ")", ""));
    if (!exponent || std::abs(*exponent) > 18) {
        return std::nullopt;
    }
    return Decimal(1, static_cast<int>(*exponent));
}

/// A number, a unit, or a number followed by a unit.
Scaling parse_amount(std::string_view text, char mark) {
    text = text::trim(text);
    if (const std::optional<Decimal> factor = parse_factor(text, mark)) {
        return {.factor = factor,
                .form = text.starts_with("10^") ? FactorForm::exact : FactorForm::alone};
    }
    const std::size_t end = std::min(
        text.find_first_not_of("0123456789.,", text.starts_with('-') ? 1 : 0), text.size());
    const std::string_view rest = text::trim(text.substr(end));
    const std::optional<Decimal> factor = parse_number(text.substr(0, end), mark);
    // 1/min is a unit, 0-100 a range, and 1:10 may multiply or divide.
    if (factor && rest.find_first_of("/-+^~:=") != 0) {
        return {.factor = factor, .form = FactorForm::before_unit, .unit = parse_unit(rest)};
    }
    return {.unit = is_raw_value(text) ? "" : parse_unit(text)};
}

Scaling parse_term(const std::string& cell, char mark) {
    const std::size_t sign = cell.find_last_of("/*xX");
    const std::optional<Decimal> operand =
        sign == npos ? std::nullopt : parse_factor(std::string_view(cell).substr(sign + 1), mark);
    if (const std::size_t last = cell.size() - 1;
        sign == last && sign != npos && cell[sign] != '/') {
        if (const std::optional<Decimal> times = parse_factor(cell.substr(0, last), mark)) {
            return {.factor = times, .form = *times > 1 ? FactorForm::times : FactorForm::exact};
        }
    }
    if (!operand || *operand == 0) {
        return parse_amount(cell, mark);
    }
    Scaling scaling = parse_amount(std::string_view(cell).substr(0, sign), mark);
    const Decimal left = scaling.factor.value_or(1);
    const bool divided = cell[sign] == '/';
    scaling.factor = divided ? quotient(left, *operand) : left * *operand;
    scaling.form = !divided && *operand > 1 ? FactorForm::times : FactorForm::exact;
    return scaling;
}

/// Any factor before or after a known unit: `1/10 °C`, `A (x100)`.
std::optional<Scaling> parse_beside_unit(std::string cell, char mark) {
    constexpr std::size_t longest_cell = 30;
    std::erase_if(cell, [](char c) { return has_part("()[]", std::string_view(&c, 1)); });
    for (std::size_t at = 1; at < cell.size() && cell.size() <= longest_cell; ++at) {
        const std::string left(text::trim(cell.substr(0, at)));
        const std::string right(text::trim(cell.substr(at)));
        const bool unit_first = is_known_unit(parse_unit(left)) && cell[at] == ' ';
        if (!unit_first && !is_known_unit(parse_unit(right))) {
            continue;
        }
        if (Scaling scaling = parse_term(unit_first ? right : left, mark);
            scaling.factor && scaling.unit.empty()) {
            scaling.unit = parse_unit(unit_first ? left : right);
            scaling.form =
                scaling.form == FactorForm::alone ? FactorForm::before_unit : scaling.form;
            return scaling;
        }
    }
    return std::nullopt;
}

std::string without_hex_marks(std::string word, bool& hexadecimal) {
    for (const std::string_view prefix : {"0x", "&h", "16#", "h'", "$", "x"}) {
        if (word.starts_with(prefix) && word.size() > prefix.size()) {
            word.erase(0, prefix.size());
            hexadecimal = true;
        }
    }
    if (word.ends_with('h')) {
        word.pop_back();
        hexadecimal = true;
    }
    return word;
}

std::optional<WrittenAddress> parse_one_address(std::string_view text) {
    std::string word(text::trim(text));
    if (const auto number = Decimal::parse(replaced(word, ",", "."));
        number && has_part(word, "e+")) {
        word = number->to_string(); // A spreadsheet's 3.0013E+04
    } else if (may_be_grouped(word)) {
        word.erase(word.size() - 4, 1);
    } else if (const std::size_t mark = word.find_first_of(".,");
               mark != npos && consists_of(std::string_view(word).substr(mark + 1), "0")) {
        word.resize(mark); // A spreadsheet's 12.0
    }
    std::erase(word, ' ');

    WrittenAddress address;
    word = without_hex_marks(word, address.hexadecimal);
    if (word.size() >= 6 && word[1] == 'x') {
        word.erase(1, 1); // 3x0013
    }
    // Without a digit, such letters are a word.
    const bool number = address.hexadecimal || word.find_first_of(decimal_digits) != npos;
    if (!number || !consists_of(word, "0123456789abcdef") || word.size() > 8) {
        return std::nullopt;
    }
    address.digits = word;
    return address;
}

} // namespace

bool may_be_grouped(std::string_view text) {
    text.remove_prefix(text.starts_with('-') ? 1 : 0);
    const std::size_t mark = text.find_first_not_of(decimal_digits);
    return mark >= 1 && mark <= 3 && text[0] != '0' && text.size() == mark + 4 &&
           consists_of(text.substr(mark, 1), ".,' ") &&
           consists_of(text.substr(mark + 1), decimal_digits);
}

bool WrittenAddress::has_letters() const {
    return !consists_of(digits, decimal_digits);
}

std::int64_t WrittenAddress::value(int radix) const {
    const auto number = text::parse_integer(hexadecimal || radix == 16 ? "0x" + digits : digits);
    if (!number) {
        throw UnusableRow(fmt::format("its address {} is not decimal", digits));
    }
    return *number;
}

WrittenAddress WrittenAddress::last() const {
    return {.digits = last_digits, .hexadecimal = hexadecimal};
}

std::optional<modbus::Table> WrittenAddress::numbered_table() const {
    if (hexadecimal || has_letters() || (digits.size() != 5 && digits.size() != 6)) {
        return std::nullopt;
    }
    return parse_table(digits.substr(0, 1) + "x");
}

std::int64_t WrittenAddress::number_in_table() const {
    return text::parse_integer(digits.substr(1)).value_or(0);
}

std::optional<WrittenAddress> parse_address(std::string_view text) {
    std::string range = text::lower(text);
    if (const std::size_t mark = range.find(".b"); mark != npos) {
        std::optional<WrittenAddress> address = parse_one_address(range.substr(0, mark));
        const std::int64_t bit = text::parse_integer(range.substr(mark + 2)).value_or(-1);
        if (!address || bit < 0 || bit > 15) {
            return std::nullopt;
        }
        address->bit = static_cast<int>(bit);
        return address;
    }
    for (const std::string_view dash : {"–", "...", "..", "…", "~", " to ", " bis "}) {
        range = replaced(range, dash, "-");
    }
    const std::size_t dash = range.find('-');
    std::optional<WrittenAddress> first = parse_one_address(range.substr(0, dash));
    if (!first || dash == npos) {
        return first;
    }
    const std::optional<WrittenAddress> last = parse_one_address(range.substr(dash + 1));
    if (!last) {
        return std::nullopt;
    }
    // `40001-02` leaves out the digits that do not change.
    const std::size_t kept =
        first->digits.size() - std::min(first->digits.size(), last->digits.size());
    first->last_digits = first->digits.substr(0, kept) + last->digits;
    first->hexadecimal = first->hexadecimal || last->hexadecimal;
    return first;
}

char decimal_mark_of(const std::vector<std::string>& cells) {
    const auto shows = [&](char mark) {
        return std::ranges::any_of(cells, [&](const std::string& cell) {
            return std::ranges::count(cell, mark) == 1 && consists_of(cell, "-0123456789.,") &&
                   cell[cell.find_last_of(".,")] == mark && !may_be_grouped(cell);
        });
    };
    if (shows('.') == shows(',')) {
        return 0;
    }
    return shows('.') ? '.' : ',';
}

std::optional<Decimal> parse_number(std::string_view text, char mark) {
    std::string number = replaced(text::trim(text), "−", "-");
    if (may_be_grouped(number)) {
        const std::size_t at = number.size() - 4;
        if (mark == 0 && (number[at] == '.' || number[at] == ',')) {
            throw UnusableRow(fmt::format("{} may have decimals or thousands; write it without the "
                                          "mark, or with other than three decimals",
                                          number));
        }
        if (number[at] != mark) {
            number.erase(at, 1);
        }
    }
    return Decimal::parse(replaced(number, ",", "."));
}

Scaling parse_scaling(std::string_view text, char mark) {
    std::string cell(text);
    for (const auto& [from, to] : Spellings<std::string_view>{{"×", "*"},
                                                              {"÷", "/"},
                                                              {"/bit", ""},
                                                              {"/LSB", ""},
                                                              {"tenths of", "0.1"},
                                                              {"hundredths of", "0.01"}}) {
        cell = replaced(cell, from, to);
    }
    const Scaling whole = parse_term(cell, mark);
    return whole.unit.empty() || is_known_unit(whole.unit)
               ? whole
               : parse_beside_unit(cell, mark).value_or(whole);
}

bool is_raw_value(std::string_view word) {
    return is_among(text::lower(word), "x raw value val reg register wert rohwert");
}

std::optional<int> power_of_ten(Decimal number) {
    for (int exponent = -9; exponent <= 9; ++exponent) {
        if (number == Decimal(1, exponent)) {
            return exponent;
        }
    }
    return std::nullopt;
}

Decimal quotient(Decimal dividend, Decimal divisor) {
    return dividend * Decimal::from_double(1 / divisor.to_double()).value_or(0);
}

} // namespace busbar::importer
