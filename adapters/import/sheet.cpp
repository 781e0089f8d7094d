#include "import/sheet.hpp"

#include <algorithm>
#include <map>
#include <span>

#include <fmt/core.h>

#include "import/names.hpp"
#include "import/records.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using CsvRecords = std::span<const CsvRecord>;

constexpr std::ptrdiff_t most_headings = 100;
constexpr std::size_t most_tables = 500;
constexpr std::ptrdiff_t most_cells = 400'000;

bool is_filled(const std::string& cell) {
    return cell.find_first_not_of("-=:") != std::string::npos;
}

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

struct HeadingRule {
    ColumnRole role;
    std::string_view words;
    std::string_view but_not = {};
    /// Most cells must pass this, since a heading such as "Type" or "Register" says too little.
    bool (*fits)(const std::string&) = nullptr;
};

constexpr std::string_view length_words =
    "length len size words wordcount registers regs count quantity qty bytes numberofregister "
    "lange anzahl lunghezza longitud palabras";
constexpr std::string_view type_words = "type datatype format typ datentyp tipo formato";

/// For one role, the first rule that matches is used.
constexpr std::array<HeadingRule, 26> rules{{
    {ColumnRole::device, "slave slaveid deviceid unitid deviceaddress", "", parses<Decimal::parse>},
    {ColumnRole::address,
     "address addr adr adresse indirizzo direccion register reg registro hex dec", length_words,
     parses<parse_address>},
    {ColumnRole::address, "address addr adr adresse", length_words},
    {ColumnRole::address, "offset registers", "", parses<parse_address>},
    {ColumnRole::table, "table type registertype area kind typ", "", parses<parse_table>},
    {ColumnRole::function, "function functioncode fc funktion funktionscode funzione", "",
     is_function},
    {ColumnRole::type, type_words, "", parses<parse_type>},
    {ColumnRole::type, "datatype datentyp"},
    {ColumnRole::type, type_words, "register"},
    {ColumnRole::sign, "sign signed segno signo vorzeichen", "", parses<parse_signed>},
    {ColumnRole::order, "byteorder wordorder endian endianness swap"},
    {ColumnRole::order, "order", "", parses<parse_order>},
    {ColumnRole::length, length_words, "step min max bit bits", parses<Decimal::parse>},
    {ColumnRole::bit, "bit", "length size"},
    {ColumnRole::access, "access rw read write mode type zugriff", "", is_access},
    {ColumnRole::scale,
     "scale scaling scalefactor factor multiplier mult resolution coefficient faktor "
     "skalierung auflosung multiplikator scala fattore moltiplicatore risoluzione escala "
     "multiplicador resolucion echelle facteur multiplicateur",
     "is full power"},
    {ColumnRole::divisor, "divisor divider divide teiler divisore diviseur"},
    {ColumnRole::gain, "gain ratio"},
    {ColumnRole::decimals, "decimals decimalplaces nachkommastellen"},
    {ColumnRole::offset, "offset", "address register hex dec"},
    {ColumnRole::formula, "formula formel"},
    {ColumnRole::unit, "unit units uom einheit unita unidad unite um", "id"},
    {ColumnRole::name, "name nome nombre nom"},
    {ColumnRole::name,
     "designation parameter variable measure measurement signal label quantity item "
     "point tag bezeichnung misura medicion libelle"},
    {ColumnRole::name,
     "description desc meaning content beschreibung descrizione descripcion register "
     "function"},
    {ColumnRole::note, "description desc comment comments note notes remark remarks beschreibung"},
}};

bool matches(const HeadingRule& rule, const std::string& heading) {
    constexpr std::size_t longest_heading = 60;
    return !heading.empty() && heading.size() <= longest_heading && has_word(heading, rule.words) &&
           !has_word(heading, rule.but_not);
}

/// How many of the record's cells are headings; 0 if the record cannot be a header.
std::size_t headings_in(const CsvRecord& record) {
    const auto& cells = record.cells;
    const auto is_address_heading = [](const std::string& cell) {
        return std::ranges::any_of(rules, [&](const HeadingRule& rule) {
            return rule.role == ColumnRole::address && matches(rule, cell);
        });
    };
    if (cells.size() < 2 || std::ranges::count_if(cells, is_filled) > most_headings ||
        std::ranges::any_of(cells, parses<parse_address>) ||
        std::ranges::none_of(cells, is_address_heading)) {
        return 0;
    }
    const auto count = std::ranges::count_if(cells, [](const std::string& cell) {
        return std::ranges::any_of(rules,
                                   [&](const HeadingRule& rule) { return matches(rule, cell); });
    });
    return count < 2 ? 0 : static_cast<std::size_t>(count);
}

struct Separator {
    char character = ',';
    std::size_t headings = 0; ///< In the best header that it gives.
};

Separator best_separator(std::string_view text) {
    constexpr std::size_t most_title_rows = 100;
    constexpr std::size_t most_title_bytes = std::size_t{128} << 10;
    Separator best;
    for (const char separator : std::string_view("\t;,|:~^ ")) {
        // Headings contain blanks, so a blank is the separator only if no other character is.
        if (separator == ' ' && best.headings > 0) {
            break;
        }
        const auto records = split_records(text.substr(0, most_title_bytes), separator);
        for (const CsvRecord& record :
             CsvRecords(records).first(std::min(most_title_rows, records.size()))) {
            if (const std::size_t headings = headings_in(record); headings > best.headings) {
                best = {separator, headings};
            }
        }
    }
    return best;
}

std::vector<CsvRecord> checked_records(std::string_view text, const std::string& file,
                                       char separator) {
    std::vector<CsvRecord> records = split_records(text, separator);
    std::ptrdiff_t cells = 0;
    for (const CsvRecord& record : records) {
        cells += std::ssize(record.cells);
    }
    if (cells > most_cells) {
        throw FileError(file, 0, fmt::format("has more than {} cells", most_cells));
    }
    if (const auto broken = std::ranges::find(records, true, &CsvRecord::unclosed);
        broken != records.end()) {
        throw FileError(file, broken->line, "a quote in this row is never closed");
    }
    return records;
}

std::vector<std::string> filled_cells(const CsvRecord& record) {
    std::vector<std::string> filled;
    std::ranges::copy_if(record.cells, std::back_inserter(filled), is_filled);
    return filled;
}

template <typename Test>
bool most_cells_pass(CsvRecords body, std::size_t column, Test test) {
    int balance = 0;
    for (const CsvRecord& record : body) {
        const std::string cell = record.cell(column);
        if (cell.find_first_not_of('-') != std::string::npos &&
            std::ranges::count_if(record.cells, is_filled) > 1) {
            balance += test(cell) ? 2 : -1;
        }
    }
    return balance > 0;
}

using RoleColumns = std::map<ColumnRole, std::size_t>;

bool is_assigned(const RoleColumns& columns, std::size_t column) {
    return std::ranges::count(columns, column, &RoleColumns::value_type::second) > 0;
}

std::optional<std::size_t> column_for(const HeadingRule& rule, const CsvRecord& header,
                                      CsvRecords body, const RoleColumns& columns,
                                      const ImportOptions& options) {
    const auto is_numbered = [](const std::string& cell) {
        const std::optional<WrittenAddress> address = parse_address(cell);
        return address && address->numbered_table();
    };
    std::optional<std::size_t> found;
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
        if (is_assigned(columns, column) || !matches(rule, header.cells[column]) ||
            (rule.fits != nullptr && !most_cells_pass(body, column, rule.fits))) {
            continue;
        }
        // Of `30013` and `0x0C` side by side, the first also gives the table and the base.
        if (rule.role != ColumnRole::address ||
            most_cells_pass(body, column, is_numbered) == (options.address_base.value_or(2) > 1)) {
            return column;
        }
        found = found.value_or(column);
    }
    return found;
}

/// Whether a column such as "Offset" only gives the addresses again, from another start: it then
/// mostly rises as they do, in registers or in bytes.
bool follows_addresses(CsvRecords body, std::size_t column, std::size_t address_column) {
    const auto follows = [&](int address_radix, int radix) {
        const auto value_in = [](const CsvRecord& record, std::size_t at, int base) {
            const auto written = parse_address(record.cell(at));
            return written ? std::optional(written->value(written->has_letters() ? 16 : base))
                           : std::nullopt;
        };
        int balance = 0;
        std::optional<std::pair<std::int64_t, std::int64_t>> last;
        for (const CsvRecord& record : body) {
            const auto address = value_in(record, address_column, address_radix);
            const auto value = value_in(record, column, radix);
            if (!address || !value) {
                continue;
            }
            if (last && *address != last->first) {
                const std::int64_t step = *address - last->first;
                const std::int64_t rise = *value - last->second;
                balance += rise == step || rise == 2 * step ? 1 : -1;
            }
            last = {*address, *value};
        }
        return balance > 0;
    };
    return follows(10, 10) || follows(10, 16) || follows(16, 10) || follows(16, 16);
}

/// Whether the cells are such as 1, 0.1 and 0.01, whatever the heading calls them.
bool looks_like_scales(const CsvRecord& header, CsvRecords body, std::size_t column) {
    const auto is_fraction = [](const std::string& cell) {
        return is_among(cell, "0.1 0,1 0.01 0,01 0.001 0,001 0.0001 0,0001");
    };
    const auto is_scale = [&](const std::string& cell) {
        return is_fraction(cell) || is_among(cell, "1 10 100 1000");
    };
    return !has_word(header.cells[column], "step min max default version") &&
           most_cells_pass(body, column, is_scale) &&
           std::ranges::any_of(
               body, [&](const CsvRecord& record) { return is_fraction(record.cell(column)); });
}

void record_unused_columns(const CsvRecord& header, CsvRecords body, const RoleColumns& columns,
                           Sheet& sheet) {
    const bool has_scales = std::ranges::any_of(columns, [](const auto& column) {
        return column.first >= ColumnRole::scale && column.first <= ColumnRole::decimals;
    });
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
        const std::string& heading = header.cells[column];
        if (heading.empty() || std::ranges::count(sheet.unused_headings, heading) > 0 ||
            is_assigned(columns, column)) {
            continue;
        }
        sheet.unused_headings.push_back(heading);
        if (!has_scales && looks_like_scales(header, body, column)) {
            sheet.unnamed_scales = heading;
        }
    }
}

RoleColumns assign_columns(const CsvRecord& header, CsvRecords body, const ImportOptions& options) {
    RoleColumns columns;
    for (const HeadingRule& rule : rules) {
        if (columns.contains(rule.role)) {
            continue;
        }
        if (const auto column = column_for(rule, header, body, columns, options)) {
            columns[rule.role] = *column;
        }
    }
    if (columns.contains(ColumnRole::address) && columns.contains(ColumnRole::offset) &&
        follows_addresses(body, columns[ColumnRole::offset], columns[ColumnRole::address])) {
        columns.erase(ColumnRole::offset);
    }
    return columns;
}

ByRole by_role(const CsvRecord& record, const RoleColumns& columns) {
    ByRole cells;
    for (const auto& [role, column] : columns) {
        cells[role] = record.cell(column);
    }
    return cells;
}

/// Follows the titles, such as "Holding registers (function 03)", that name the table of later
/// rows.
void read_title(const CsvRecord& record, std::optional<modbus::Table>& table) {
    const std::vector<std::string> filled = filled_cells(record);
    if (filled.size() != 1) {
        return;
    }
    const std::string title = compact_slug(filled.front());
    int named = 0;
    for (const std::string_view name : {"holding", "inputregister", "coils", "discreteinput"}) {
        if (has_part(title, name) && (name != "holding" || has_part(title, "register"))) {
            table = ++named == 1 ? parse_table(name) : std::nullopt;
        }
    }
}

bool is_misaligned(const CsvRecord& record, const CsvRecord& header, char separator) {
    if (separator == ' ') {
        return filled_cells(record).size() != filled_cells(header).size();
    }
    const std::size_t width = std::min(record.cells.size(), header.cells.size());
    return std::ranges::any_of(std::span(record.cells).subspan(width),
                               [](const std::string& cell) { return !cell.empty(); });
}

} // namespace

bool has_word(std::string_view heading, std::string_view words) {
    const std::string name = slug(heading);
    return is_among(compact_slug(name), words) ||
           std::ranges::any_of(text::split(name, '_'),
                               [&](std::string_view word) { return is_among(word, words); });
}

Sheet read_sheet(std::string_view text, const std::string& file, const ImportOptions& options) {
    const Separator separator = best_separator(text);
    if (separator.headings == 0) {
        throw FileError(file, 1,
                        "found neither a Home Assistant `modbus:` configuration nor a header row; "
                        "name the columns, such as: address, name, type, scale, unit");
    }
    const std::vector<CsvRecord> records = checked_records(text, file, separator.character);
    const auto is_header = [&](const CsvRecord& record) {
        return 2 * headings_in(record) > separator.headings;
    };
    Sheet sheet;
    std::optional<modbus::Table> title_table;
    auto header = std::ranges::find_if(records, is_header);
    sheet.header_line = header->line;
    std::for_each(records.begin(), header,
                  [&](const CsvRecord& title) { read_title(title, title_table); });
    for (std::size_t tables = 1; header != records.end(); ++tables) {
        if (tables > most_tables) {
            throw FileError(file, header->line,
                            fmt::format("the list has more than {} header rows", most_tables));
        }
        const auto next = std::find_if(header + 1, records.end(), is_header);
        const CsvRecords body(header + 1, next);
        const RoleColumns columns = assign_columns(*header, body, options);
        record_unused_columns(*header, body, columns, sheet);
        const auto headings = std::make_shared<const ByRole>(by_role(*header, columns));
        for (const CsvRecord& record : body) {
            read_title(record, title_table);
            if (const std::vector<std::string> filled = filled_cells(record); !filled.empty()) {
                const ByRole cells = by_role(record, columns);
                sheet.rows.push_back({record.line, cells, headings,
                                      parse_address(cells[ColumnRole::address]), title_table,
                                      filled.front(),
                                      is_misaligned(record, *header, separator.character)});
            }
        }
        header = next;
    }
    return sheet;
}

} // namespace busbar::importer
