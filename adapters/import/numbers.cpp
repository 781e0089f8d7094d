#include "import/numbers.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/names.hpp"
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

/// `1,000` or `30.013`, in which the mark may be a thousands separator.
bool may_be_grouped(std::string_view text) {
    text.remove_prefix(text.starts_with('-') ? 1 : 0);
    const std::size_t mark = text.find_first_not_of(decimal_digits);
    return mark >= 1 && mark <= 3 && text[0] != '0' && text.size() == mark + 4 &&
           consists_of(text.substr(mark, 1), ".,' ") &&
           consists_of(text.substr(mark + 1), decimal_digits);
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
        return {.factor = factor, .bare = true};
    }
    const std::size_t end = std::min(text.find_first_not_of("0123456789.,"), text.size());
    const std::string_view rest = text::trim(text.substr(end));
    const std::optional<Decimal> factor = parse_number(text.substr(0, end), mark);
    // 1/min is a unit, 0-100 a range, and 1:10 may multiply or divide.
    if (factor && rest.find_first_of("/-+^~:") != 0) {
        return {.factor = factor, .unit = parse_unit(rest)};
    }
    return {.unit = parse_unit(text)};
}

} // namespace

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
    std::string word = replaced(replaced(text::lower(text), "–", "-"), "..", "-");
    word = text::trim(std::string_view(word).substr(0, word.find_first_of("-~")));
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
    for (const std::string_view prefix : {"0x", "&h", "16#", "h'", "$"}) {
        if (word.starts_with(prefix)) {
            word.erase(0, prefix.size());
            address.hexadecimal = true;
        }
    }
    if (word.ends_with('h')) {
        word.pop_back();
        address.hexadecimal = true;
    }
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
    const std::string cell = replaced(replaced(text, "×", "*"), "÷", "/");
    const std::size_t sign = cell.find_last_of("/*xX");
    const std::optional<Decimal> operand =
        sign == npos ? std::nullopt : parse_factor(std::string_view(cell).substr(sign + 1), mark);
    if (!operand || *operand == 0) {
        return parse_amount(cell, mark);
    }
    Scaling scaling = parse_amount(std::string_view(cell).substr(0, sign), mark);
    const Decimal left = scaling.factor.value_or(1);
    const bool divided = cell[sign] == '/';
    scaling.factor = divided ? quotient(left, *operand) : left * *operand;
    scaling.bare = false;
    scaling.either_way = !divided && !scaling.unit.empty() && *operand > 1;
    return scaling;
}

Decimal quotient(Decimal dividend, Decimal divisor) {
    return dividend * Decimal::from_double(1 / divisor.to_double()).value_or(0);
}

} // namespace busbar::importer
