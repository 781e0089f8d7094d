#include "import/sheet/headings.hpp"

#include <array>

#include "import/notation/numbers.hpp"
#include "import/notation/type_names.hpp"
#include "import/notation/units.hpp"
#include "import/notation/words.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

template <auto parse>
bool parses(const std::string& cell) {
    return parse(cell).has_value();
}

bool is_function(const std::string& cell) {
    return parse_table(cell) || !tables_of_functions(cell).empty();
}

bool is_access(const std::string& cell) {
    return is_among(compact_slug(cell), "r ro w wo rw wr read write readonly writeonly readwrite");
}

bool is_numeric(const std::string& cell) {
    return cell.find_first_not_of("0123456789.,+- ") == std::string::npos;
}

bool is_display_format(const std::string& cell) {
    return is_among(text::lower(cell), "fix0 fix1 fix2 fix3 fix4 temp raw taglist");
}

bool is_text(const std::string& cell) {
    return !is_numeric(cell);
}

// Without a known heading, only cells that can mean nothing else count.

bool is_surely_table(const std::string& cell) {
    return parse_table(cell) && has_any_part(text::lower(cell), "holding register");
}

bool is_surely_type(const std::string& cell) {
    const std::optional<TypeWord> word = parse_type(cell);
    return word && word->bits > 0 && (word->certain || cell.size() > 4);
}

bool is_surely_order(const std::string& cell) {
    return is_among(compact_slug(cell), "abcd cdab badc dcba");
}

bool is_surely_unit(const std::string& cell) {
    const std::size_t start = std::min(cell.find_first_not_of("0123456789., "), cell.size());
    const std::string unit = parse_unit(cell.substr(start));
    return is_known_unit(unit) && unit != "A"; // A column of phases has A, B and C.
}

constexpr std::string_view address_words =
    "address addr adr adres adresse adress adresa indirizzo direccion endereco register reg "
    "registre registro rejestr registeradresse modbusadresse startadresse registernummer hex dec";
constexpr std::string_view address_parts = "дрес егистр АДРЕС 地址 アドレス 주소";
constexpr std::string_view length_words =
    "length len size words wordcount span registers regs count quantity qty bytes numberofregister "
    "lange laenge anzahl lunghezza longitud longueur taille palabras";
constexpr std::string_view type_words = "type datatype format typ datentyp tipo formato";
constexpr std::string_view name_words = "name nome nombre nom naam nazwa namn navn title titel";
constexpr std::string_view not_name_words = "service device group file sheet";
constexpr std::string_view label_words =
    "designation parameter variable measure measurement signal label quantity item point tag "
    "bezeichnung messwert messgrosse datenpunkt misura grandezza medicion libelle grandeur";
constexpr std::string_view description_words =
    "description desc meaning content beschreibung bedeutung descrizione descripcion descricao "
    "omschrijving opis";
constexpr std::string_view note_words =
    "comment comments note notes remark remarks info details bemerkung bemerkungen kommentar "
    "hinweis commentaire remarque notas observaciones";
constexpr std::string_view note_parts = "римечани омментари 备注 備考";
constexpr std::string_view description_parts = "писание 描述 说明 説明";

using enum ColumnRole;

constexpr auto rules = std::to_array<HeadingRule>({
    {device, "slave slaveid deviceid unitid deviceaddress", "", parses<Decimal::parse>},
    {last_address, "end last endaddress endadresse", "", parses<parse_address>},
    {address, address_words, length_words, parses<parse_address>, address_parts},
    {address, "address addr adr adresse", length_words},
    {address, "offset registers start", "", parses<parse_address>},
    {address, "register", length_words},
    {other_address, address_words, length_words, parses<parse_address>, address_parts},
    {table, "table type registertype registertyp area kind typ tabelle tabella tipo", "",
     parses<parse_table>},
    {function, "function functioncode fc funktion funktionscode funzione fonction funcion", "",
     is_function, "ункци 功能码"},
    {table, "", "", is_surely_table},
    {access, "access rw read write writable mode type zugriff", "", is_access, "оступ 读写"},
    {display_format, "format", "", is_display_format},
    {type, type_words, "", parses<parse_type>, "Тип тип ормат 类型"},
    {type, "datatype datentyp"},
    {type, "", "", is_surely_type},
    {type, type_words, "register"},
    {sign, "sign signed segno signo vorzeichen", "", parses<parse_signed>},
    {order, "byteorder wordorder endian endianness swap swapped bytereihenfolge wortreihenfolge"},
    {order, "order", "", parses<parse_order>},
    {order, "", "", is_surely_order},
    {length, length_words, "step min max bit bits", parses<Decimal::parse>, "лина 长度 个数 数量"},
    {length, "word", "", parses<Decimal::parse>},
    {bit, "bit", "length size"},
    {exponent, "exponent poweroften"},
    {divisor, "divisor divider divide divided division teiler divisore diviseur deler dzielnik", "",
     nullptr, "елитель 除数"},
    {multiplier,
     "multiplier multiply multiplication mult multiplikator moltiplicatore multiplicador "
     "multiplicateur mnoznik",
     "", nullptr, "ножитель"},
    {resolution, "resolution auflosung aufloesung risoluzione resolucion", "", nullptr, "分辨率"},
    {scale,
     "scale scaling scalefactor sf factor coefficient faktor skalierung skalierungsfaktor scala "
     "fattore escala echelle facteur fator",
     "is full power", nullptr, "оэффициент асштаб 系数 倍率 比例"},
    {gain, "gain ratio", "", nullptr, "增益"},
    {decimals, "decimals decimalplaces nachkommastellen dezimalstellen decimali decimales",
     "display", nullptr, "小数"},
    {offset, "offset", "address register hex dec"},
    {formula, "formula formel formule conversion umrechnung"},
    {unit, "unit units uom einheit unita unidad unidade unite um eenheid enhet jednostka", "id",
     nullptr, "диниц Ед. 单位 単位"},
    {missing, "invalid nan missing unavailable", "", parses<profile::parse_number>},
    {raw_min, "rawmin minraw rawlow", "", is_numeric},
    {raw_max, "rawmax maxraw rawhigh", "", is_numeric},
    {min, "min minimum scaledlow", "", is_numeric},
    {max, "max maximum scaledhigh", "", is_numeric},
    {step, "step increment schrittweite", "", is_numeric},
    {values, "values range enum states options coding werte wertebereich bereich plage rango", "",
     nullptr, "иапазон 范围"},
    {name, name_words, not_name_words, is_text, "азвание аименование Имя 名称 名前"},
    {name, label_words, "", is_text, "араметр 参数"},
    {name, description_words, "", is_text, description_parts},
    {name, "register function", "", is_text},
    {name, name_words},
    {other_name, name_words, not_name_words, is_text},
    {other_name, label_words, "", is_text},
    {note, description_words, "", nullptr, description_parts},
    {note, note_words, "", nullptr, note_parts},
    {other_note, note_words, "", nullptr, note_parts},
    {other_note, description_words, "", nullptr, description_parts},
    {unit, "", "", is_surely_unit},
});

} // namespace

bool HeadingRule::matches(const std::string& heading) const {
    constexpr std::size_t longest_heading = 60;
    return !heading.empty() && heading.size() <= longest_heading &&
           (has_word(heading, words) || has_any_part(heading, parts)) &&
           !has_word(heading, but_not);
}

std::span<const HeadingRule> heading_rules() {
    return rules;
}

bool is_harmless_heading(const std::string& heading) {
    return has_word(heading, "step min max minimum maximum default initial standard version "
                             "firmware example sample no nr number index id page group level poll "
                             "interval period deadband display");
}

} // namespace busbar::importer
