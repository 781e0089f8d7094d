#pragma once

#include <string>
#include <string_view>

/// Tells the format of a list by its content, and not by the file's name.
namespace busbar::importer {

enum class ListFormat { sheet, home_assistant, esphome };

/// Throws FileError for a workbook or a document, and says how to get a CSV file from it.
void refuse_documents(std::string_view bytes, const std::string& file);

/// Throws FileError, which names the format, for a text that cannot be imported.
ListFormat format_of(std::string_view text, const std::string& file);

} // namespace busbar::importer
