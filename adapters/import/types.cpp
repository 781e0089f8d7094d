#include "import/types.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using profile::Type;

constexpr std::string_view gain_question =
    "give --gain divides if a register of 2301 with a factor of 10 means 230.1, or else --gain "
    "multiplies";

/// One key for all spellings of a type's word, in any script.
std::string key_of(const std::string& word) {
    const std::string plain = compact_slug(word);
    return plain.empty() && !is_blank(word) ? word : plain;
}

/// Throws UnusableRow unless the cell is blank or a whole number up to `most`.
std::optional<int> count_in(const SheetRow& row, ColumnRole role, int most) {
    const std::string& cell = row.cells[role];
    if (is_blank(cell)) {
        return std::nullopt;
    }
    const std::optional<Decimal> number = parse_number(cell, 0);
    const std::int64_t count = number ? number->to_integer().value_or(-1) : -1;
    if (count < 0 || count > most) {
        throw UnusableRow(fmt::format("its {} '{}' is not a whole number from 0 to {}",
                                      (*row.headings)[role], cell, most));
    }
    return static_cast<int>(count);
}

/// "Multiplier" and "Resolution" always multiply. A "Gain" or a "Scale" may also divide.
bool is_vague(const SheetRow& row, ColumnRole role) {
    return role == ColumnRole::gain ||
           (role == ColumnRole::scale &&
            has_word((*row.headings)[role], "scale scaling scalefactor "
                                            "skalierung scala escala echelle"));
}

/// 1 unless the cell is a number and nothing else.
Decimal factor_alone(const std::string& cell, char mark) {
    const Scaling scaling = parse_scaling(cell, mark);
    return scaling.bare ? scaling.factor.value_or(1) : 1;
}

/// Most registers hold tenths or hundredths. So where a scale's numbers are mostly above 1, as
/// in 10, 10, 100, they are as likely to be divisors.
bool may_divide(const std::vector<SheetRow>& rows, char mark) {
    int balance = 0;
    for (const SheetRow& row : rows) {
        try {
            if (factor_alone(row.cells[ColumnRole::gain], mark) > 1) {
                return true;
            }
            const Decimal scale = factor_alone(row.cells[ColumnRole::scale], mark);
            if (is_vague(row, ColumnRole::scale) && scale != 1) {
                balance += scale > 1 ? 1 : -1;
            }
        } catch (const UnusableRow&) {
            continue; // The row is reported later, when it is imported.
        }
    }
    return balance > 0;
}

/// Small whole numbers with a 0 or a -2 among them are powers of ten, or counts of decimals.
bool scales_are_exponents(const std::vector<SheetRow>& rows) {
    bool any_impossible_factor = false;
    bool any_other = false; // Some lists give 0 or 1 to rows without a scale.
    for (const SheetRow& row : rows) {
        const std::string& cell = row.cells[ColumnRole::scale];
        if (is_blank(cell) || !row.address) {
            continue;
        }
        const std::optional<std::int64_t> number = text::parse_integer(cell);
        if (!number || *number < -6 || *number > 6) {
            return false;
        }
        any_impossible_factor = any_impossible_factor || *number == 0 || *number < -1;
        any_other = any_other || (*number != 0 && *number != 1);
    }
    return any_impossible_factor && any_other;
}

} // namespace

SheetTypes::SheetTypes(const std::vector<SheetRow>& rows, const ImportOptions& options,
                       std::vector<std::string>& questions)
    : options_(&options) {
    for (const std::string& option : options.types) {
        add_option(option);
    }
    bytes_ = lengths_are_bytes(rows);
    std::vector<std::string> numbers;
    for (const SheetRow& row : rows) {
        for (const ColumnRole role :
             {ColumnRole::scale, ColumnRole::divisor, ColumnRole::gain, ColumnRole::offset}) {
            numbers.push_back(row.cells[role]);
        }
    }
    mark_ = decimal_mark_of(numbers);
    if (scales_are_exponents(rows)) {
        questions.emplace_back(
            "the scales do not seem to be factors: write a power of ten as 10^-2, "
            "or name the column 'decimals' if it gives the number of decimals");
    } else if (options.gain.empty() && may_divide(rows, mark_)) {
        questions.push_back(fmt::format("the factors may multiply or divide: {}", gain_question));
    }
}

void SheetTypes::add_option(const std::string& option) {
    const std::size_t equals = option.rfind('=');
    const std::string_view meaning = std::string_view(option).substr(equals + 1);
    const std::size_t star = std::min(meaning.find('*'), meaning.size());
    const std::optional<TypeWord> word = parse_type(meaning.substr(0, star));
    const auto factor = star == meaning.size() ? 1 : Decimal::parse(meaning.substr(star + 1));
    if (!word || !factor || (word->bits == 0 && word->family != TypeFamily::text)) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("--type takes a type such as u16, or what a word in the list "
                                "means, such as 'int=i16' or '2=i16*0.1'; not '{}'",
                                option));
    }
    given_[equals == std::string::npos ? "" : key_of(option.substr(0, equals))] = {*word, *factor};
}

std::optional<SheetTypes::Meaning> SheetTypes::meaning_of(const SheetRow& row) const {
    if (const auto found = given_.find(key_of(row.cells[ColumnRole::type]));
        found != given_.end()) {
        return found->second;
    }
    const std::optional<TypeWord> word = parse_type(row.cells[ColumnRole::type]);
    if (!word || (word->bits == 0 && word->family != TypeFamily::text &&
                  is_blank(row.cells[ColumnRole::length]))) {
        return std::nullopt;
    }
    return Meaning{*word};
}

std::string SheetTypes::question_about(const std::vector<SheetRow>& rows) {
    std::set<std::string> words;
    for (const SheetRow& row : rows) {
        if (!is_blank(row.cells[ColumnRole::type])) {
            words.insert(row.cells[ColumnRole::type]);
        }
    }
    if (words.empty()) {
        return "nothing says which type the registers have: give --type, such as --type u16";
    }
    return fmt::format("the types {} do not say how to read a register: give --type for each, such "
                       "as --type '{}=i16', or --type '{}=i16*0.1' with a scale",
                       text::join({words.begin(), words.end()}), *words.begin(), *words.begin());
}

bool SheetTypes::knows_order(const SheetRow& row) const {
    const std::optional<Meaning> meaning = meaning_of(row);
    return !options_->order.empty() || !is_blank(row.cells[ColumnRole::order]) ||
           (meaning && meaning->word.order);
}

/// Under a heading such as "Size", the rows whose type has a known size decide.
bool SheetTypes::lengths_are_bytes(const std::vector<SheetRow>& rows) const {
    bool any_doubled = false;
    for (const SheetRow& row : rows) {
        const std::string& heading = (*row.headings)[ColumnRole::length];
        if (has_word(heading, "byte bytes word words register registers regs palabras")) {
            return has_word(heading, "byte bytes");
        }
        const std::optional<Meaning> meaning = meaning_of(row);
        const std::optional<Decimal> length = Decimal::parse(row.cells[ColumnRole::length]);
        if (meaning && length && meaning->word.bits >= 16 &&
            meaning->word.family != TypeFamily::boolean) {
            if (*length != meaning->word.bits / 8) {
                return false;
            }
            any_doubled = true;
        }
    }
    return any_doubled;
}

std::optional<int> SheetTypes::registers_in(const SheetRow& row) const {
    const std::optional<int> length =
        count_in(row, ColumnRole::length, 2 * modbus::max_read_registers);
    return length && bytes_ ? (*length + 1) / 2 : length;
}

profile::Encoding SheetTypes::layout_of(const SheetRow& row) const {
    const std::string& cell = row.cells[ColumnRole::type];
    const std::optional<Meaning> meaning = meaning_of(row);
    if (!meaning) {
        throw UnusableRow(is_blank(cell)
                              ? "it has no type: give --type, such as --type u16"
                              : fmt::format("the type '{}' does not say how to read it: give, for "
                                            "example, --type '{}=u16'",
                                            cell, cell));
    }
    TypeWord word = meaning->word;
    const std::optional<bool> has_sign = parse_signed(row.cells[ColumnRole::sign]);
    if (has_sign && (word.family == TypeFamily::signed_integer ||
                     word.family == TypeFamily::unsigned_integer)) {
        word.family = *has_sign ? TypeFamily::signed_integer : TypeFamily::unsigned_integer;
    }
    profile::Encoding encoding = encoding_of(word, registers_in(row));
    encoding.scale = meaning->scale;

    const std::string& order = row.cells[ColumnRole::order];
    const bool several = encoding.length > 1 && encoding.type != Type::text;
    if (const auto stated = parse_order(order)) {
        encoding.order = *stated;
    } else if (several && !meaning->word.order && !options_->order.empty()) {
        encoding.order = *parse_order(options_->order);
    } else if (several && !is_blank(order)) {
        throw UnusableRow(fmt::format("the order '{}' may mean cdab or dcba: give --order", order));
    }

    if (const std::optional<int> bit = count_in(row, ColumnRole::bit, (16 * encoding.length) - 1)) {
        if (encoding.type == Type::text || profile::is_float(encoding.type)) {
            throw UnusableRow("it has a bit number, but its type has no bits");
        }
        encoding.bits = profile::BitField{*bit, 1};
    }
    return encoding;
}

Decimal SheetTypes::factor_of(const Scaling& scaling, bool vague_heading) const {
    const Decimal factor = scaling.factor.value_or(1);
    if (scaling.either_way && factor > 1 && options_->gain.empty()) {
        throw UnusableRow(fmt::format("its factor may multiply or divide: {}", gain_question));
    }
    const bool open = scaling.either_way || (scaling.bare && vague_heading);
    return open && factor > 0 && options_->gain == "divides" ? quotient(1, factor) : factor;
}

/// Several cells may state the scale, as `0.1` beside `V/10`; then they must agree.
void SheetTypes::scale(const SheetRow& row, Register& entry) const {
    Decimal& scale = entry.encoding.scale;
    const auto take = [&](Decimal factor) {
        if (factor != 1 && scale != 1 && factor != scale) {
            throw UnusableRow(
                fmt::format("it has two scales, {} and {}", scale.to_string(), factor.to_string()));
        }
        scale = factor == 1 ? scale : factor;
    };
    for (const ColumnRole role :
         {ColumnRole::scale, ColumnRole::divisor, ColumnRole::gain, ColumnRole::unit}) {
        const Scaling scaling = parse_scaling(row.cells[role], mark_);
        const Decimal factor = factor_of(scaling, is_vague(row, role));
        // A negative scale is an exponent in some lists. A SunSpec scale names a register.
        const bool unsafe = role == ColumnRole::unit ? scaling.bare && factor > 1
                                                     : !scaling.factor && !scaling.unit.empty();
        if (unsafe || factor <= 0) {
            throw UnusableRow(fmt::format("its {} '{}' is no scale that is safe to use",
                                          (*row.headings)[role], row.cells[role]));
        }
        take(role == ColumnRole::divisor && scaling.bare ? quotient(1, factor) : factor);
        entry.unit = scaling.unit.empty() ? entry.unit : scaling.unit;
    }
    const std::optional<int> decimals = count_in(row, ColumnRole::decimals, 15);
    if (decimals && !profile::is_float(entry.encoding.type)) {
        take(Decimal(1, -*decimals));
    }
}

void SheetTypes::set_encoding(const SheetRow& row, Register& entry) const {
    if (modbus::holds_bits(entry.table)) {
        entry.encoding.type = Type::boolean;
        return;
    }
    if (!is_blank(row.cells[ColumnRole::formula])) {
        throw UnusableRow("a profile cannot hold its formula");
    }
    entry.encoding = layout_of(row);
    if (!is_number(entry.encoding)) {
        return;
    }
    scale(row, entry);
    if (const std::string& offset = row.cells[ColumnRole::offset]; !is_blank(offset)) {
        const std::optional<Decimal> number = parse_number(offset, mark_);
        if (!number) {
            throw UnusableRow(fmt::format("its offset '{}' is not a number", offset));
        }
        entry.encoding.offset = *number;
    }
}

} // namespace busbar::importer
