#pragma once

#include <string>
#include <string_view>

namespace busbar::text {

/// In lower case, and without the zeros that lead a number. So all the ways in which people type
/// a code, such as `P01.01` and `p1.1`, give the same text.
std::string plain_code(std::string_view code);

} // namespace busbar::text
