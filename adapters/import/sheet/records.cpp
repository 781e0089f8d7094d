#include "import/sheet/records.hpp"

#include <algorithm>
#include <utility>

#include <csv.h>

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
        cell = text::replaced(cell, blank, " ");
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

/// Gives libcsv one byte at a time, to know the line on which each record starts.
class RecordReader {
public:
    explicit RecordReader(char separator) : separator_(separator) {
        csv_init(&parser_, lenient);
        csv_set_delim(&parser_, separator);
    }
    RecordReader(const RecordReader&) = delete;
    RecordReader& operator=(const RecordReader&) = delete;
    ~RecordReader() { csv_free(&parser_); }

    std::vector<CsvRecord> read(std::string_view text) {
        for (std::size_t i = 0; i < text.size(); ++i) {
            line_ += text[i] == '\n' ? 1 : 0;
            if (!feed(text[i])) {
                resume_cell(text[i - 1] == ' ' ? " " : "");
                feed(text[i]);
            }
        }
        csv_set_opts(&parser_, lenient | CSV_STRICT | CSV_STRICT_FINI);
        if (csv_fini(&parser_, on_cell, on_record, this) != 0) {
            record_.unclosed = true;
            on_record(0, this);
        }
        return std::move(records_);
    }

private:
    static constexpr unsigned char lenient = CSV_REPALL_NL | CSV_EMPTY_IS_NULL;

    /// Returns false for text after a closing quote, as in `"Big" pump`. Unless it is strict there,
    /// libcsv joins the following rows to that cell. A quote in a plain cell (`2" pipe`) is
    /// allowed.
    bool feed(char c) {
        csv_set_opts(&parser_, c == '"' ? lenient : lenient | CSV_STRICT);
        return csv_parse(&parser_, &c, 1, on_cell, on_record, this) == 1 ||
               csv_error(&parser_) != CSV_EPARSE;
    }

    /// Ends the quoted part of a cell, and makes the text that follows a part of the same cell.
    void resume_cell(std::string_view gap) {
        feed(separator_);
        cell_start_ = record_.cells.back().append(gap);
        record_.cells.pop_back();
        // The quote probably opens a cell of a later row.
        record_.unclosed = record_.unclosed || cell_start_.find('\n') != std::string::npos;
    }

    static void on_cell(void* data, std::size_t size, void* reader) {
        auto& self = *static_cast<RecordReader*>(reader);
        if (data != nullptr || self.separator_ != ' ') {
            const std::string_view cell(static_cast<const char*>(data), size);
            self.record_.cells.push_back(std::exchange(self.cell_start_, "").append(cell));
        }
    }

    static void on_record(int /*terminator*/, void* reader) {
        auto& self = *static_cast<RecordReader*>(reader);
        std::ranges::transform(self.record_.cells, self.record_.cells.begin(), cleaned);
        self.records_.push_back(std::exchange(self.record_, {.line = self.line_}));
    }

    csv_parser parser_{};
    char separator_;
    int line_ = 1;
    std::string cell_start_;
    CsvRecord record_{.line = 1};
    std::vector<CsvRecord> records_;
};

} // namespace

std::vector<CsvRecord> split_records(std::string_view text, char separator) {
    return RecordReader(separator).read(text);
}

} // namespace busbar::importer
