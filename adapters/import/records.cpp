#include "import/records.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace busbar::importer {
namespace {

/// East Asian keyboards type ASCII's characters in wide forms, U+FF01 to U+FF5E.
void narrow(std::string& cell) {
    for (auto at = cell.find('\xEF'); at != std::string::npos && at + 2 < cell.size();
         at = cell.find('\xEF', at + 1)) {
        const int code = 0xF000 | (cell[at + 1] & 0x3F) << 6 | (cell[at + 2] & 0x3F);
        if (code >= 0xFF01 && code <= 0xFF5E) {
            cell.replace(at, 3, 1, static_cast<char>(code - 0xFF01 + '!'));
        }
    }
}

/// With single plain blanks, and without the marks that make a spreadsheet keep a number as text.
std::string cleaned(std::string cell) {
    narrow(cell);
    for (const std::string_view blank :
         {"\u00A0", "\u202F", "\u2009", "\u200B", "\u3000", "\uFEFF"}) {
        for (auto at = cell.find(blank); at != std::string::npos; at = cell.find(blank, at)) {
            cell.replace(at, blank.size(), " ");
        }
    }
    std::string plain;
    for (const char c : cell) {
        const bool blank = static_cast<unsigned char>(c) <= ' ' || c == '\x7F';
        if (!blank || !plain.ends_with(' ')) {
            plain += blank ? ' ' : c;
        }
    }
    std::string_view view = text::trim(plain);
    if (view.size() > 2 && view.starts_with("=\"") && view.ends_with('"')) {
        view = view.substr(2, view.size() - 3);
    } else if (view.starts_with('\'')) {
        view = view.substr(1, view.size() - (view.size() > 1 && view.ends_with('\'') ? 2 : 1));
    }
    return std::string(view);
}

class Splitter {
public:
    Splitter(std::string_view text, char separator) : rest_(text), separator_(separator) {}

    bool at_end() const { return rest_.empty(); }

    CsvRecord next_record() {
        CsvRecord record{.line = line_};
        do {
            record.cells.push_back(cleaned(next_cell(record)));
        } while (take(separator_));
        take('\n');
        ++line_;
        return record;
    }

private:
    bool take(char expected) {
        const bool found = rest_.starts_with(expected);
        rest_.remove_prefix(found ? 1 : 0);
        return found;
    }

    std::string_view take_until(std::string_view ends) {
        const std::string_view part = rest_.substr(0, rest_.find_first_of(ends));
        rest_.remove_prefix(part.size());
        return part;
    }

    std::string next_cell(CsvRecord& record) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
        std::string cell;
        for (bool first = true; take('"'); first = false) {
            cell += first ? "" : "\"";
            cell += take_until("\"");
            record.unclosed = !take('"');
        }
        line_ += static_cast<int>(std::ranges::count(cell, '\n'));
        return cell.append(take_until(std::string{separator_, '\n'}));
    }

    std::string_view rest_;
    char separator_;
    int line_ = 1;
};

} // namespace

std::vector<CsvRecord> split_records(std::string_view text, char separator) {
    std::vector<CsvRecord> records;
    for (Splitter splitter(text, separator); !splitter.at_end();) {
        records.push_back(splitter.next_record());
    }
    return records;
}

} // namespace busbar::importer
