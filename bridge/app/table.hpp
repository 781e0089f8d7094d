#pragma once

#include <cstdio>
#include <string>
#include <vector>

namespace busbar::app {

using TableRow = std::vector<std::string>;

/// Prints the rows in aligned columns, each line after `indent`.
void print_table(const std::vector<TableRow>& rows, const std::string& indent = "",
                 std::FILE* out = stdout);

} // namespace busbar::app
