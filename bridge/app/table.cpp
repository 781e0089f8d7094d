#include "app/table.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace busbar::app {

namespace {

std::size_t width_of(const std::string& utf8) {
    return std::ranges::count_if(utf8, [](unsigned char c) { return (c & 0xC0U) != 0x80; });
}

} // namespace

void print_table(const std::vector<TableRow>& rows, const std::string& indent, std::FILE* out) {
    std::vector<std::size_t> widths;
    for (const TableRow& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], width_of(row[i]));
        }
    }
    for (const TableRow& row : rows) {
        std::string line = indent;
        for (std::size_t i = 0; i < row.size(); ++i) {
            line.append(row[i]).append(widths[i] - width_of(row[i]) + 2, ' ');
        }
        line.erase(line.find_last_not_of(' ') + 1);
        fmt::print(out, "{}\n", line);
    }
}

} // namespace busbar::app
