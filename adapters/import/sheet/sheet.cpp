#include "import/sheet/sheet.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/notation/type_names.hpp"
#include "import/notation/words.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

constexpr std::size_t most_tables = 500;
constexpr std::ptrdiff_t most_cells = 400'000;
constexpr std::size_t longest_cell = 10'000;
constexpr std::size_t most_different_headings = 500;

struct Separator {
    char character = ',';
    std::size_t headings = 0; ///< In the best header that it gives.
};

Separator best_separator(std::string_view text, const ColumnFinder& finder) {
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
            if (const std::size_t headings = finder.headings_in(record); headings > best.headings) {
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
        if (!record.unclosed && std::ranges::any_of(record.cells, [](const auto& cell) {
                return cell.size() > longest_cell;
            })) {
            throw FileError(file, record.line,
                            fmt::format("a cell has more than {} bytes", longest_cell));
        }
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

/// Follows the titles, such as "Holding registers (function 03)", that name the table of later
/// rows.
void read_title(const std::string& text, std::optional<modbus::Table>& table) {
    const std::string title = compact_slug(text);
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

/// Keeps each text once, in the order of their first use.
void add_new(const std::vector<std::string>& texts, std::vector<std::string>& kept) {
    for (const std::string& text : texts) {
        if (std::ranges::count(kept, text) == 0) {
            kept.push_back(text);
        }
    }
}

void add_table(const CsvRecord& header, CsvRecords body, const ColumnFinder& finder, char separator,
               std::optional<modbus::Table>& title_table, Sheet& sheet) {
    const auto columns = std::make_shared<const Columns>(finder.columns_of(header, body));
    add_new(filled_cells(header), sheet.headings);
    add_new(columns->unused, sheet.unused_headings);
    for (const Question& question : columns->questions) {
        if (std::ranges::count(sheet.questions, question.text, &Question::text) == 0) {
            sheet.questions.push_back(question);
        }
    }
    for (const CsvRecord& record : body) {
        const std::vector<std::string> filled = filled_cells(record);
        if (filled.size() == 1) {
            read_title(filled.front(), title_table);
        }
        if (filled.empty()) {
            continue;
        }
        SheetRow& row = sheet.rows.emplace_back(SheetRow{.record = record, .columns = columns});
        row.address = parse_address(row.cell(ColumnRole::address));
        row.title_table = title_table;
        row.misaligned = is_misaligned(record, header, separator);
        if (!row.address) {
            sheet.titles.push_back(text::join(filled));
        }
    }
}

} // namespace

std::string SheetRow::cell(ColumnRole role) const {
    return has(role) ? record.cell(columns->positions.at(role)) : "";
}

std::string SheetRow::heading(ColumnRole role) const {
    return has(role) ? columns->headings.at(columns->positions.at(role)) : "";
}

std::vector<std::string> SheetRow::texts() const {
    using enum ColumnRole;
    std::vector<std::string> texts{cell(name), cell(other_name), cell(note), cell(other_note)};
    std::erase_if(texts, is_blank);
    return texts;
}

void Sheet::ask(std::string text, std::string option, std::vector<std::string> answers) {
    questions.push_back({header_line, std::move(text), std::move(option), std::move(answers)});
}

Sheet read_sheet(std::string_view text, const std::string& file, const ImportOptions& options) {
    const ColumnFinder finder(options);
    const Separator separator = best_separator(text, finder);
    if (separator.headings == 0) {
        throw FileError(file, 1,
                        "found neither a Modbus configuration nor a header row. Name the columns, "
                        "such as: address, name, type, scale, unit. If they have other headings, "
                        "give --column 'HEADING=address' and --column 'HEADING=name'");
    }
    const std::vector<CsvRecord> records = checked_records(text, file, separator.character);
    const auto is_header = [&](const CsvRecord& record) {
        return 2 * finder.headings_in(record) > separator.headings;
    };
    Sheet sheet{.options = options};
    std::optional<modbus::Table> title_table;
    auto header = std::ranges::find_if(records, is_header);
    // A title may have the words of a header, but then a better header comes before any row.
    for (auto next = header + 1;
         next != records.end() && (is_header(*next) || filled_cells(*next).empty()); ++next) {
        header = finder.headings_in(*next) > finder.headings_in(*header) ? next : header;
    }
    sheet.header_line = header->line;
    for (const CsvRecord& title : CsvRecords(records.begin(), header)) {
        sheet.titles.push_back(text::join(filled_cells(title)));
        read_title(sheet.titles.back(), title_table);
    }
    for (std::size_t tables = 1; header != records.end(); ++tables) {
        if (tables > most_tables) {
            throw FileError(file, header->line,
                            fmt::format("the list has more than {} header rows", most_tables));
        }
        const auto next = std::find_if(header + 1, records.end(), is_header);
        add_table(*header, CsvRecords(header + 1, next), finder, separator.character, title_table,
                  sheet);
        if (sheet.headings.size() > most_different_headings) {
            throw FileError(file, header->line,
                            fmt::format("the list has more than {} different headings",
                                        most_different_headings));
        }
        header = next;
    }
    if (sheet.rows.empty()) {
        throw FileError(file, sheet.header_line, "the list has a header, but no rows under it");
    }
    finder.check_given(sheet.headings);
    return sheet;
}

} // namespace busbar::importer
