#include "import/format.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/notation/words.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

constexpr std::string_view save_as_csv =
    "open it in Excel or LibreOffice Calc, go to the sheet with the registers, and choose File > "
    "Save As > CSV";
constexpr std::string_view copy_to_csv =
    "copy its register table into Excel or LibreOffice Calc, check the columns, and choose File > "
    "Save As > CSV";
constexpr std::string_view write_csv =
    "write its registers into a CSV file with the columns table, address, name, type, scale and "
    "unit, and import that with --address-base 0";

[[noreturn]] void refuse_format(const std::string& file, std::string_view format,
                                std::string_view advice) {
    throw FileError(file, 0,
                    fmt::format("this is {}, which cannot be imported: {}", format, advice));
}

/// The key of a line such as `- name: x`, which no table has; empty for any other line.
std::string_view yaml_key(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of(" -[{\"'"), line.size()));
    const std::size_t colon = line.find(':');
    const bool is_key = colon != std::string_view::npos && line.find_first_of(",;\t") > colon;
    return is_key ? line.substr(0, std::min(colon, line.find_first_of(" \"'"))) : "";
}

bool starts_with_cell(std::string_view line, std::string_view cell) {
    const std::size_t end = line.find_first_of(",;\t");
    return end != std::string_view::npos &&
           text::equal_ignoring_case(text::replaced(text::trim(line.substr(0, end)), "\"", ""),
                                     cell);
}

} // namespace

void refuse_documents(std::string_view bytes, const std::string& file) {
    if (has_part(bytes.substr(0, 1024), "%PDF-")) {
        refuse_format(
            file, "a PDF",
            fmt::format("{}. The program Tabula can also extract a table as CSV", copy_to_csv));
    }
    if (bytes.starts_with("\xD0\xCF\x11")) {
        refuse_format(file, "an Excel workbook (.xls) or another Office file", save_as_csv);
    }
    if (!bytes.starts_with("PK\x03\x04")) {
        return;
    }
    // A ZIP archive holds the names of its files as plain text.
    if (has_any_part(bytes, "word/document.xml opendocument.text")) {
        refuse_format(file, "a text document (.docx or .odt)", copy_to_csv);
    }
    if (has_part(bytes, "opendocument.spreadsheet")) {
        refuse_format(file, "an OpenDocument workbook (.ods)", save_as_csv);
    }
    refuse_format(file,
                  has_part(bytes, "xl/workbook") ? "an Excel workbook (.xlsx)"
                                                 : "a workbook or a ZIP archive",
                  save_as_csv);
}

ListFormat format_of(std::string_view text, const std::string& file) {
    const std::vector<std::string_view> lines = text::split(text, '\n');
    const auto any_line = [&](auto test) { return std::ranges::any_of(lines, test); };
    const auto any_row = [&](std::string_view cell) {
        return any_line([&](std::string_view line) { return starts_with_cell(line, cell); });
    };
    if (any_line([](auto line) { return text::trim(line).starts_with("[[inputs.modbus"); })) {
        refuse_format(file, "a Telegraf configuration", write_csv);
    }
    if (any_row("poll") && any_row("ref")) {
        refuse_format(file, "a modpoll configuration", write_csv);
    }
    if (const std::string start = text::lower(text::trim(text).substr(0, 16));
        start.starts_with('<') && has_any_part(start, "?xml !doctype html table")) {
        refuse_format(file, "an XML or HTML file", copy_to_csv);
    }
    if (any_line([](std::string_view line) {
            const std::string_view key = yaml_key(line);
            return is_among(key, "modbus_controller modbus_controller_id esphome") ||
                   (key == "platform" && has_part(line, "modbus_controller"));
        })) {
        return ListFormat::esphome;
    }
    return any_line([](std::string_view line) {
        return is_among(yaml_key(line), "modbus sensors address name homeassistant platform");
    })
               ? ListFormat::home_assistant
               : ListFormat::sheet;
}

} // namespace busbar::importer
