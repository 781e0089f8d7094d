#include "import/notation/type_names.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "import/notation/words.hpp"
#include "import/register_list.hpp"
#include "profile/load/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using modbus::Table;
using profile::ByteOrder;
using profile::Type;

std::optional<ByteOrder> take_order(std::string& word) {
    static constexpr std::array<std::pair<std::string_view, ByteOrder>, 9> endings{{
        {"abcd", ByteOrder::abcd},
        {"cdab", ByteOrder::cdab},
        {"badc", ByteOrder::badc},
        {"dcba", ByteOrder::dcba},
        {"bigendian", ByteOrder::abcd},
        {"be", ByteOrder::abcd},
        {"le", ByteOrder::dcba},
        {"sw", ByteOrder::cdab},
        {"sb", ByteOrder::badc},
    }};
    for (const auto& [ending, order] : endings) {
        if (word.ends_with(ending) && !word.ends_with("double") && !word.ends_with("single")) {
            word.resize(word.size() - ending.size());
            return order;
        }
    }
    return std::nullopt;
}

void erase_part(std::string& word, std::string_view part) {
    if (const std::size_t at = word.find(part); at != std::string::npos) {
        word.erase(at, part.size());
    }
}

std::optional<TypeWord> parse_stem(std::string_view stem) {
    return meaning_of<TypeWord>(
        stem, {{{TypeFamily::unsigned_integer, 0},
                "u ui uint uintt intu uinteger unsigned unsignedint unsignedinteger intunsigned "
                "integerunsigned bitmap bitfield bitmask enum acc flags"},
               {{TypeFamily::unsigned_integer, 8}, "byte ubyte usint unsignedbyte"},
               {{TypeFamily::unsigned_integer, 16}, "word uword unsignedword ushort unsignedshort"},
               {{TypeFamily::unsigned_integer, 32},
                "dword udword udint ulong unsignedlong unsignedlongint"},
               {{TypeFamily::unsigned_integer, 64}, "qword lword ulint ulonglong unsignedlonglong"},
               {{TypeFamily::signed_integer, 0},
                "i s si int intt ints sint integer signed signedint signedinteger intsigned "
                "integersigned"},
               {{TypeFamily::signed_integer, 16}, "short signedshort sword signedword sunssf"},
               {{TypeFamily::signed_integer, 32},
                "long slong signedlong longint signedlongint dint sdword"},
               {{TypeFamily::signed_integer, 64}, "lint longlong signedlonglong"},
               {{TypeFamily::floating, 32}, "f fp float floatt real single floatingpoint"},
               {{TypeFamily::floating, 64}, "double lreal"},
               {{TypeFamily::bcd, 0}, "bcd"},
               {{TypeFamily::text, 0}, "text string str ascii asciistring char utf"},
               {{TypeFamily::boolean, 16}, "bool boolean bit binary"}});
}

std::optional<Type> number_type(TypeFamily family, int registers) {
    constexpr std::array<std::string_view, 4> prefixes{"u", "i", "f", "bcd"};
    return profile::type_words.parse(
        fmt::format("{}{}", prefixes.at(static_cast<std::size_t>(family)), 16 * registers));
}

} // namespace

std::optional<Table> parse_table(std::string_view text) {
    std::string word = compact_slug(text);
    erase_part(word, "read");
    erase_part(word, "modbus");
    if (word.ends_with('s')) {
        word.pop_back();
    }
    return meaning_of<Table>(
        word, {{Table::input, "input inputregister inputreg ir 3x eingangsregister"},
               {Table::holding, "holding holdingregister holdingreg hold hr 4x halteregister"},
               {Table::coil, "coil coilstatu 0x"},
               {Table::discrete, "discrete discreteinput inputstatu di 1x"}});
}

std::vector<Table> tables_of_functions(std::string_view text) {
    std::vector<Table> read;
    std::vector<Table> written;
    const std::optional<Decimal> number = Decimal::parse(text); // A spreadsheet's 4E+00
    const std::string words = number ? number->to_string() : slug(text);
    for (const std::string_view word : text::split(words, '_')) {
        const std::size_t first = word.find_first_of("123456789");
        if (first == std::string_view::npos ||
            (first > 0 && !is_among(word.substr(0, first), "0 0x 0x0 fc fc0 f f0"))) {
            continue;
        }
        const std::string_view code = word.substr(first);
        if (const auto table = meaning_of<Table>(code, {{Table::coil, "1 1h"},
                                                        {Table::discrete, "2 2h"},
                                                        {Table::holding, "3 3h"},
                                                        {Table::input, "4 4h"}})) {
            read.push_back(*table);
        } else if (is_among(code, "5 5h 15 6 6h 16 10 10h")) {
            written.push_back(is_among(code, "5 5h 15") ? Table::coil : Table::holding);
        }
    }
    return read.empty() ? written : read;
}

std::optional<ByteOrder> parse_order(std::string_view text) {
    return meaning_of<ByteOrder>(
        compact_slug(text),
        {{ByteOrder::abcd, "abcd ab abcdefgh be big bigendian none mswfirst highwordfirst"},
         {ByteOrder::cdab,
          "cdab ghefcdab word wordswap wordswapped swapwords lswfirst lowwordfirst"},
         {ByteOrder::badc, "badc ba badcfehg byte byteswap byteswapped swapbytes"},
         {ByteOrder::dcba, "dcba hgfedcba wordbyte"}});
}

ByteOrder swapped(ByteOrder order, ByteOrder swap) {
    // One bit of an order swaps registers and the other bytes, and two swaps undo each other.
    return static_cast<ByteOrder>(static_cast<int>(order) ^ static_cast<int>(swap));
}

std::optional<bool> parse_signed(std::string_view text) {
    return meaning_of<bool>(compact_slug(text), {{true, "s signed y yes si ja oui true"},
                                                 {false, "u unsigned n no nein non false"}});
}

std::optional<TypeWord> parse_type(std::string_view text) {
    std::string stem = slug(text) + '_';
    erase_part(stem, "_bits_");
    stem = compact_slug(stem);
    const bool ieee = has_part(stem, "ieee");
    erase_part(stem, "ieee754");
    erase_part(stem, "ieee");
    const std::optional<ByteOrder> order = take_order(stem);

    const auto first = std::ranges::find_if(stem, is_digit);
    const std::string digits(first, std::find_if_not(first, stem.end(), is_digit));
    if (!digits.empty()) {
        erase_part(stem, digits + "bit");
        erase_part(stem, digits);
    }
    if (is_among(stem, "bit binary") && is_among(digits, "16 32")) {
        stem = "bitfield";
    }
    std::optional<TypeWord> word = parse_stem(ieee && stem.empty() ? "float" : stem);
    if (!word) {
        return std::nullopt;
    }
    word->order = order;
    // The number in `string16` counts characters for some vendors, and registers for others.
    if (digits.empty() || word->family == TypeFamily::text) {
        return word;
    }
    const bool known = word->family == TypeFamily::floating ? is_among(digits, "32 64")
                                                            : is_among(digits, "8 16 32 48 64");
    word->bits = static_cast<int>(text::parse_integer(digits).value_or(0));
    word->certain = true;
    return known ? word : std::nullopt;
}

profile::Encoding encoding_of(const TypeWord& word, std::optional<int> registers) {
    const int usual = (word.bits + 15) / 16;
    const int length = registers.value_or(usual);
    if (length == 0) {
        throw UnusableRow("its type does not say how many registers it takes");
    }
    profile::Encoding encoding{.type = Type::text,
                               .order = word.order.value_or(ByteOrder::abcd),
                               .length = static_cast<std::uint16_t>(std::min(length, 0xFFFF))};
    if (word.family == TypeFamily::text) {
        return encoding;
    }
    const bool may_differ =
        word.bits == 0 ||
        (!word.certain && word.family != TypeFamily::floating && word.bits == 32 && length == 4);
    const std::optional<Type> type =
        word.family == TypeFamily::boolean ? Type::boolean : number_type(word.family, length);
    if (!type || (length != usual && !may_differ)) {
        throw UnusableRow(fmt::format("its type does not fit its length of {} register{}", length,
                                      length == 1 ? "" : "s"));
    }
    encoding.type = *type;
    if (word.bits == 8) {
        encoding.bits = profile::BitField{encoding.order == ByteOrder::abcd ? 0 : 8, 8};
        encoding.order = ByteOrder::abcd;
    }
    return encoding;
}

} // namespace busbar::importer
