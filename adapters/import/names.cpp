#include "import/names.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "import/register_list.hpp"
#include "profile/load/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using modbus::Table;
using profile::ByteOrder;
using profile::Type;

/// A meaning, and its blank-separated spellings.
template <typename Meaning>
using Spellings = std::initializer_list<std::pair<Meaning, std::string_view>>;

template <typename Meaning>
std::optional<Meaning> meaning_of(std::string_view word, Spellings<Meaning> spellings) {
    for (const auto& [meaning, words] : spellings) {
        if (is_among(word, words)) {
            return meaning;
        }
    }
    return std::nullopt;
}

bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// Nothing for a combining accent, and an underscore for a character that is not a letter.
std::string_view in_ascii(std::string_view character) {
    if (character.front() == '\xCC') {
        return "";
    }
    return meaning_of<std::string_view>(character, {{"a", "à á â ã ä å ą ă À Á Â Ã Ä Å Ą Ă"},
                                                    {"c", "ç ć č Ç Ć Č"},
                                                    {"e", "è é ê ë ę ě È É Ê Ë Ę Ě"},
                                                    {"i", "ì í î ï ı Ì Í Î Ï İ"},
                                                    {"n", "ñ ń ň Ñ Ń Ň"},
                                                    {"o", "ò ó ô õ ö ø ő Ò Ó Ô Õ Ö Ø Ő"},
                                                    {"u", "ù ú û ü ů ű µ μ Ù Ú Û Ü Ů Ű"},
                                                    {"y", "ý ÿ Ý"},
                                                    {"s", "ś š ş ș Ś Š Ş Ș"},
                                                    {"z", "ź ż ž Ź Ż Ž"},
                                                    {"l", "ł Ł"},
                                                    {"r", "ř Ř"},
                                                    {"g", "ğ Ğ"},
                                                    {"ss", "ß"},
                                                    {"ae", "æ Æ"},
                                                    {"oe", "œ Œ"},
                                                    {"_phi_", "φ ϕ Φ"},
                                                    {"_sum_", "Σ ∑"},
                                                    {"_delta_", "Δ"},
                                                    {"2", "²"},
                                                    {"3", "³"}})
        .value_or("_");
}

/// `ActivePower` is two words, and `kWh` one.
bool starts_word(std::string_view text, std::size_t at) {
    return at >= 2 && at + 1 < text.size() && text[at] >= 'A' && text[at] <= 'Z' &&
           is_lower(text[at - 2]) && is_lower(text[at - 1]) && is_lower(text[at + 1]);
}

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
                "integerunsigned bitmap bitfield bitmask enum acc"},
               {{TypeFamily::unsigned_integer, 16}, "word uword unsignedword ushort unsignedshort"},
               {{TypeFamily::unsigned_integer, 32},
                "dword udword udint ulong unsignedlong unsignedlongint"},
               {{TypeFamily::unsigned_integer, 64}, "qword lword ulint ulonglong unsignedlonglong"},
               {{TypeFamily::signed_integer, 0},
                "i s si int intt ints sint integer signed signedint signedinteger intsigned "
                "integersigned"},
               {{TypeFamily::signed_integer, 16}, "short signedshort sword signedword"},
               {{TypeFamily::signed_integer, 32},
                "long slong signedlong longint signedlongint dint sdword"},
               {{TypeFamily::signed_integer, 64}, "lint longlong signedlonglong"},
               {{TypeFamily::floating, 32}, "f fp float floatt real single floatingpoint"},
               {{TypeFamily::floating, 64}, "double lreal"},
               {{TypeFamily::text, 0}, "text string str ascii asciistring char utf"},
               {{TypeFamily::boolean, 16}, "bool boolean bit binary"}});
}

Type number_type(TypeFamily family, int registers) {
    const char integer = family == TypeFamily::signed_integer ? 'i' : 'u';
    const char letter = family == TypeFamily::floating ? 'f' : integer;
    return profile::type_words.parse(fmt::format("{}{}", letter, 16 * registers)).value();
}

} // namespace

std::string slug(std::string_view text) {
    std::string result;
    const auto put = [&](char c) {
        if (is_lower(c) || is_digit(c)) {
            result += c;
        } else if (!result.empty() && result.back() != '_') {
            result += '_';
        }
    };
    for (std::size_t at = 0; at < text.size();) {
        std::size_t size = 1;
        while (at + size < text.size() && (text[at + size] & 0xC0) == 0x80) {
            ++size;
        }
        if (starts_word(text, at)) {
            put('_');
        }
        const std::string_view character = text.substr(at, size);
        std::ranges::for_each(text::lower(size == 1 ? character : in_ascii(character)), put);
        at += size;
    }
    if (result.ends_with('_')) {
        result.pop_back();
    }
    return result;
}

std::string compact_slug(std::string_view text) {
    std::string result = slug(text);
    std::erase(result, '_');
    return result;
}

bool is_among(std::string_view word, std::string_view words) {
    while (!word.empty() && !words.empty()) {
        const std::string_view first = words.substr(0, words.find(' '));
        if (first == word) {
            return true;
        }
        words.remove_prefix(std::min(first.size() + 1, words.size()));
    }
    return false;
}

bool has_part(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

std::optional<Table> parse_table(std::string_view text) {
    std::string word = compact_slug(text);
    erase_part(word, "read");
    if (word.ends_with('s')) {
        word.pop_back();
    }
    return meaning_of<Table>(word,
                             {{Table::input, "input inputregister inputreg ir 3x"},
                              {Table::holding, "holding holdingregister holdingreg hold hr 4x"},
                              {Table::coil, "coil coilstatu 0x"},
                              {Table::discrete, "discrete discreteinput inputstatu di 1x"}});
}

std::vector<Table> tables_of_functions(std::string_view text) {
    std::vector<Table> read;
    std::vector<Table> written;
    const std::string words = slug(text);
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
    std::optional<TypeWord> word = parse_stem(ieee && stem.empty() ? "float" : stem);
    if (!word) {
        return std::nullopt;
    }
    word->order = order;
    // The number in `string16` counts characters for some vendors, and registers for others.
    if (digits.empty() || word->family == TypeFamily::text) {
        return word;
    }
    // Only with an order does an 8-bit type say which half of the register it is in.
    const bool known = word->family == TypeFamily::floating
                           ? is_among(digits, "32 64")
                           : is_among(digits, "16 32 64") || (digits == "8" && order);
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
    if ((length != usual && !may_differ) || length == 3 || length > 4) {
        throw UnusableRow(fmt::format("its type does not fit its length of {} registers", length));
    }
    encoding.type =
        word.family == TypeFamily::boolean ? Type::boolean : number_type(word.family, length);
    if (word.bits == 8) {
        encoding.bits = profile::BitField{encoding.order == ByteOrder::abcd ? 0 : 8, 8};
        encoding.order = ByteOrder::abcd;
    }
    return encoding;
}

bool is_blank(std::string_view cell) {
    return cell.empty() || is_among(text::lower(cell), "- -- --- – — / none n/a na null nan");
}

std::string parse_unit(std::string_view text) {
    text = text::trim(text);
    if (text.size() > 2 && (text.front() == '[' || text.front() == '(') &&
        (text.back() == ']' || text.back() == ')')) {
        text = text.substr(1, text.size() - 2);
    }
    std::string word = text::lower(text);
    std::erase_if(word, [](char c) { return c == ' ' || c == '.'; });
    // No prefix m is listed: mW and MW differ by their case alone.
    const auto unit =
        meaning_of<std::string_view>(word, {{"V", "v volt volts vac vdc vrms"},
                                            {"A", "a amp amps ampere amperes ampère arms"},
                                            {"W", "w watt watts"},
                                            {"kW", "kw kilowatt kilowatts"},
                                            {"VA", "va voltamp voltamps voltampere"},
                                            {"kVA", "kva"},
                                            {"var", "var vars"},
                                            {"kvar", "kvar"},
                                            {"Hz", "hz hertz"},
                                            {"Wh", "wh watthours"},
                                            {"kWh", "kwh kw-h kw·h kilowatthours"},
                                            {"varh", "varh"},
                                            {"kvarh", "kvarh"},
                                            {"VAh", "vah"},
                                            {"kVAh", "kvah"},
                                            {"%", "% percent pct prozent"},
                                            {"°C", "°c ºc ℃ degc celsius degreesc degreescelsius"},
                                            {"°F", "°f ºf ℉ degf fahrenheit"},
                                            {"°", "deg degree degrees"},
                                            {"s", "sec secs second seconds"},
                                            {"min", "min mins minute minutes"},
                                            {"h", "hr hrs hour hours"},
                                            {"rpm", "rpm"},
                                            {"bar", "bar"},
                                            {"", "1"}});
    return is_blank(text) ? "" : std::string(unit.value_or(text));
}

} // namespace busbar::importer
