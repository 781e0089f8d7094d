#include "support/codes.hpp"

#include "support/text.hpp"

namespace busbar::text {

std::string plain_code(std::string_view code) {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    std::string plain;
    const std::string typed = lower(trim(code));
    for (std::size_t at = 0; at < typed.size(); ++at) {
        const bool leads = plain.empty() || !is_digit(plain.back());
        if (typed[at] != '0' || !leads || !is_digit(typed[at + 1])) {
            plain += typed[at];
        }
    }
    return plain;
}

} // namespace busbar::text
