#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "import/notation/prose.hpp"
#include "import/notation/type_names.hpp"
#include "import/notation/words.hpp"
#include "import/sheet/sheet.hpp"
#include "modbus/pdu.hpp"
#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using profile::Type;

/// Some lists write `ASCII` as the unit of a text that has no type.
std::string type_cell(const SheetRow& row) {
    const std::string cell = row.cell(ColumnRole::type);
    return is_blank(cell) && slug(row.cell(ColumnRole::unit)) == "ascii" ? "ascii" : cell;
}

/// One key for all spellings of a type's word, in any script; empty for a row without a type.
std::string key_of(const std::string& word) {
    const std::string plain = compact_slug(word);
    return is_blank(word) ? "" : (plain.empty() ? word : plain);
}

/// Throws UnusableRow unless the cell is blank or a whole number up to `most`.
std::optional<int> count_in(const SheetRow& row, ColumnRole role, int most) {
    const std::string cell = row.cell(role);
    if (is_blank(cell)) {
        return std::nullopt;
    }
    const std::optional<Decimal> number = parse_number(cell, 0);
    const std::int64_t count = number ? number->to_integer().value_or(-1) : -1;
    if (count < 0 || count > most) {
        throw UnusableRow(fmt::format("its {} '{}' is not a whole number from 0 to {}",
                                      row.heading(role), cell, most));
    }
    return static_cast<int>(count);
}

using Place = std::pair<modbus::Table, std::int64_t>;

Place place_of(const SheetRow& row) {
    return {row.entry.table, row.entry.address};
}

/// 4 for the type `4bit`; none for a type that is no part of a register.
std::optional<int> width_of_field(const std::string& key) {
    const std::size_t end = key.find("bit");
    const std::int64_t width = end == std::string::npos || !is_among(key.substr(end), "bit bits")
                                   ? 0
                                   : text::parse_integer(key.substr(0, end)).value_or(0);
    return width >= 1 && width <= 15 ? std::optional(static_cast<int>(width)) : std::nullopt;
}

/// A type such as `WORD` often gives only the size, and another cell says how to read the bits.
TypeFamily integer_family(SheetRow& row, TypeFamily of_type) {
    if (const std::optional<bool> has_sign = parse_signed(row.cell(ColumnRole::sign))) {
        return *has_sign ? TypeFamily::signed_integer : TypeFamily::unsigned_integer;
    }
    const std::string& note = row.entry.note;
    if (has_word(note, "no not unsigned")) {
        return of_type;
    }
    if (has_word(note, "bcd")) {
        return TypeFamily::bcd;
    }
    if (of_type == TypeFamily::unsigned_integer &&
        has_word(note, "signed complement zweierkomplement")) {
        row.entry.remarks.emplace_back("is read with a sign, as its note says");
        return TypeFamily::signed_integer;
    }
    if (of_type == TypeFamily::unsigned_integer && has_word(note, "sign") &&
        has_word(note, "bit msb bit15 bit31")) {
        throw UnusableRow(
            "its note names a sign bit; add it by hand, with a type such as i16 or sm16");
    }
    return of_type;
}

/// Under a heading such as "Word swap", a cell may be only yes or no.
std::optional<profile::ByteOrder> stated_order(const SheetRow& row) {
    const std::string cell = compact_slug(row.cell(ColumnRole::order));
    const std::string heading = compact_slug(row.heading(ColumnRole::order));
    if (has_part(heading, "swap") && is_among(cell, "no n false 0")) {
        return profile::ByteOrder::abcd;
    }
    return parse_order(has_part(heading, "swap") && is_among(cell, "yes y true 1 x") ? heading
                                                                                     : cell);
}

class TypeReader {
public:
    explicit TypeReader(Sheet& sheet) : sheet_(&sheet) {
        for (const std::string& option : sheet.options.types) {
            add_option(option);
        }
        sheet.for_each_row([this](const SheetRow& row) {
            ++rows_at_[place_of(row)];
            if (row.address->bit) {
                with_numbered_bits_.insert(place_of(row));
            }
        });
        sheet.for_each_row([this](const SheetRow& row) {
            if (rows_at_.contains({row.entry.table, row.entry.address + 1})) {
                single_register_words_.insert(key_of(type_cell(row)));
            }
            if (row.length > 1) {
                sized_by_range_.insert(key_of(type_cell(row)));
            }
        });
        length_in_bytes_ = lengths_are_bytes();
    }

    /// Asks if no row of a register has a known type.
    void ask_for_types() const {
        std::set<std::string> words;
        bool any_known = false;
        bool any_register = false;
        sheet_->for_each_row([&](const SheetRow& row) {
            if (!modbus::holds_bits(row.entry.table)) {
                any_register = true;
                any_known = any_known || meaning_of(row);
                words.insert(is_blank(type_cell(row)) ? "" : type_cell(row));
            }
        });
        words.erase("");
        if (!any_register || any_known) {
            return;
        }
        if (!words.empty()) {
            sheet_->ask(fmt::format("the types {0} do not say how to read a register: give --type "
                                    "for each, such as --type '{1}=i16', or --type '{1}=i16*0.1' "
                                    "with a scale",
                                    text::join({words.begin(), words.end()}), *words.begin()));
        } else if (single_register_words_.empty() && rows_at_.size() > 1) {
            sheet_->ask("nothing says which type the registers have, and the addresses leave room "
                        "for two registers each: give --type, such as --type f32, --type u32 or "
                        "--type u16");
        } else {
            sheet_->ask(
                "nothing says which type the registers have: give --type, such as --type u16");
        }
    }

    void read(SheetRow& row) const {
        profile::Encoding& encoding = row.entry.encoding;
        if (modbus::holds_bits(row.entry.table)) {
            encoding.type = Type::boolean;
            return;
        }
        const std::string cell = type_cell(row);
        const std::optional<Meaning> meaning = meaning_of(row);
        if (!meaning) {
            throw UnusableRow(
                is_blank(cell)
                    ? "it has no type: give --type, such as --type u16"
                    : fmt::format("the type '{0}' does not say how to read it: give, for "
                                  "example, --type '{0}=u16' or --type '{0}=u32'",
                                  cell));
        }
        TypeWord word = meaning->word;
        if (word.family <= TypeFamily::signed_integer) {
            word.family = integer_family(row, word.family);
        }
        encoding = encoding_of(word, registers_in(row));
        encoding.scale = meaning->scale;
        const std::optional<profile::ByteOrder> order = stated_order(row);
        encoding.order = order.value_or(encoding.order);
        row.has_order = order || word.order;
        read_bits(row, word);
    }

private:
    struct Meaning {
        TypeWord word;
        Decimal scale = 1;
    };

    void add_option(const std::string& option) {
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
        given_[equals == std::string::npos ? "" : key_of(option.substr(0, equals))] = {*word,
                                                                                       *factor};
    }

    std::optional<Meaning> meaning_of(const SheetRow& row) const {
        const std::string key = key_of(type_cell(row));
        if (const auto found = given_.find(key); found != given_.end()) {
            return found->second;
        }
        if (!parse_type(key) && (bits_of_type(row) || width_of_field(key) == 8)) {
            return Meaning{{.bits = width_of_field(key) == 8 ? 8 : 16}};
        }
        std::optional<TypeWord> word = parse_type(type_cell(row));
        if (!word || (sheet_->iobroker && key.starts_with("string16"))) {
            return std::nullopt;
        }
        if (word->bits == 0 && word->family != TypeFamily::text && !row.length &&
            is_blank(row.cell(ColumnRole::length))) {
            // The size of an `int` shows where the next row follows at once.
            if (!single_register_words_.contains(key) || sized_by_range_.contains(key)) {
                return std::nullopt;
            }
            word->bits = 16;
        }
        return Meaning{*word};
    }

    /// The bits that the type and the address give: `4bit` at `21.b8`, or `BIT03`. Beside a row at
    /// `21.b8`, a row at `21` begins with bit 0.
    std::optional<profile::BitField> bits_of_type(const SheetRow& row) const {
        const std::string key = key_of(type_cell(row));
        if (!row.problem.empty()) {
            return std::nullopt;
        }
        if (!with_numbered_bits_.contains(place_of(row))) {
            return is_shared(row) && key.starts_with("bit") ? bits_in(key) : std::nullopt;
        }
        const TypeWord word = parse_type(key).value_or(TypeWord());
        std::optional<int> width = word.bits == 8 ? 8 : width_of_field(key);
        if (!width && row.address->bit && (key.empty() || word.family == TypeFamily::boolean)) {
            width = 1;
        }
        return width ? std::optional(profile::BitField{row.address->bit.value_or(0), *width})
                     : std::nullopt;
    }

    bool is_shared(const SheetRow& row) const {
        const auto found = rows_at_.find(place_of(row));
        return found != rows_at_.end() && found->second > 1;
    }

    /// Under a heading such as "Size", the rows whose type has a known size decide.
    bool lengths_are_bytes() const {
        bool any_doubled = false;
        for (const SheetRow& row : sheet_->rows) {
            const std::string heading = row.heading(ColumnRole::length);
            if (has_word(heading, "byte bytes word words register registers regs palabras")) {
                return has_word(heading, "byte bytes");
            }
            const std::optional<Meaning> meaning = meaning_of(row);
            const std::optional<Decimal> length = Decimal::parse(row.cell(ColumnRole::length));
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

    std::optional<int> registers_in(const SheetRow& row) const {
        std::optional<int> length =
            count_in(row, ColumnRole::length, 2 * modbus::max_read_registers);
        if (length && length_in_bytes_) {
            length = (*length + 1) / 2;
        }
        if (length && row.length && length != row.length) {
            throw UnusableRow(fmt::format("its length is {}, but its addresses span {} registers",
                                          *length, *row.length));
        }
        return length ? length : row.length;
    }

    /// Rows that share a register must say which of its bits they mean.
    void read_bits(SheetRow& row, const TypeWord& word) const {
        profile::Encoding& encoding = row.entry.encoding;
        const bool shared = is_shared(row);
        const int width = 16 * encoding.length;
        std::optional<profile::BitField> bits = bits_of_type(row);
        if (const std::string cell = row.cell(ColumnRole::bit); !is_blank(cell)) {
            bits = bits_in(is_digit(cell.front()) ? "bit " + cell : cell);
            if (!bits) {
                bits = {count_in(row, ColumnRole::bit, width - 1).value_or(0), 1};
            }
        } else if (!bits && shared && !sheet_->iobroker) {
            bits = bits_in(row.entry.name + ' ' + row.entry.note);
        }
        if (bits && (encoding.type == Type::text || profile::is_float(encoding.type) ||
                     bits->first + bits->count > width)) {
            throw UnusableRow("its type does not have the bits that it names");
        }
        const bool partial = word.bits == 8 || word.family == TypeFamily::boolean;
        if (bits) {
            encoding.bits = bits;
            encoding.type =
                encoding.type == Type::i16 && word.bits != 8 ? Type::u16 : encoding.type;
        } else if (row.address->bit || (partial && shared && !word.order)) {
            throw UnusableRow("it shares its register, and does not say which bits it has");
        } else if (word.bits == 8 && !word.order && encoding.type == Type::u16) {
            encoding.bits.reset(); // A byte that is alone fills its register.
        }
    }

    Sheet* sheet_;
    std::map<std::string, Meaning> given_; ///< By the key of the word.
    std::map<Place, int> rows_at_;
    std::set<Place> with_numbered_bits_;
    std::set<std::string> single_register_words_;
    std::set<std::string> sized_by_range_; ///< The words that some row uses for several registers.
    bool length_in_bytes_ = false;
};

} // namespace

void read_types(Sheet& sheet) {
    const TypeReader reader(sheet);
    reader.ask_for_types();
    sheet.for_each_row([&](SheetRow& row) { reader.read(row); });
}

} // namespace busbar::importer
