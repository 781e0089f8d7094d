#include "yaml/environment.hpp"

#include <cstdlib>
#include <vector>

#include <fmt/core.h>

namespace busbar::yaml {

namespace {

/// The position of the `}` for the `${` at the start of `text`, past the references in a default.
std::size_t end_of_reference(std::string_view text) {
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text.substr(at).starts_with("${")) {
            ++depth;
        } else if (text[at] == '}' && --depth == 0) {
            return at;
        }
    }
    return std::string_view::npos;
}

std::string not_set(const std::string& name) {
    const bool has_operator = name.find_first_of(":-?=+") != std::string::npos;
    return fmt::format("the environment variable {} is not set{}", name,
                       has_operator ? "; write ${NAME} or ${NAME:-default}" : "");
}

} // namespace

std::string expand_environment(std::string_view value,
                               const std::function<void(const std::string&)>& on_mistake) {
    constexpr std::size_t max_nesting = 8;
    constexpr std::string_view before_default = ":-";
    std::string result;
    std::vector<std::string_view> pending{value}; // A default comes before the rest of its text.
    while (!pending.empty()) {
        std::string_view& rest = pending.back();
        const std::size_t start = rest.find("${");
        result.append(rest.substr(0, start));
        if (start == std::string_view::npos) {
            pending.pop_back();
            continue;
        }
        rest.remove_prefix(start);
        const std::size_t end = end_of_reference(rest);
        if (end == std::string_view::npos || pending.size() > max_nesting) {
            on_mistake(end == std::string_view::npos
                           ? "'${' has no closing '}'"
                           : fmt::format("defaults are nested more than {} deep", max_nesting));
            break;
        }
        const std::string_view reference = rest.substr(2, end - 2);
        rest.remove_prefix(end + 1);
        const std::size_t split = reference.find(before_default);
        const std::string name(reference.substr(0, split));
        const char* setting = std::getenv(name.c_str());
        if (split != std::string_view::npos && (setting == nullptr || *setting == '\0')) {
            pending.push_back(reference.substr(split + before_default.size()));
        } else if (setting != nullptr) {
            result.append(setting);
        } else {
            on_mistake(not_set(name));
        }
    }
    return result;
}

} // namespace busbar::yaml
