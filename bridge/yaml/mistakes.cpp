#include "yaml/mistakes.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace busbar::yaml {

namespace {

std::optional<std::string> message_if(bool found, const char* message) {
    return found ? std::optional<std::string>(message) : std::nullopt;
}

std::string_view after(std::string_view text, std::string_view characters) {
    return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

} // namespace

std::optional<std::string> find_tab(std::string_view line) {
    const std::string_view content = text::trim(line);
    return message_if(after(line, " ").starts_with('\t') && !content.empty() &&
                          !content.starts_with('#'),
                      "a tab in the indentation: use spaces");
}

std::optional<std::string> find_no_break_space(std::string_view text) {
    return message_if(after(text, " -").starts_with("\u00A0") ||
                          text.find(":\u00A0") != std::string_view::npos,
                      "a no-break space, as in text from a web page: use plain spaces");
}

std::optional<std::string> find_missing_space(std::string_view text) {
    text = after(text, " ");
    const std::string_view rest = after(text, "abcdefghijklmnopqrstuvwxyz_");
    return message_if(rest.size() < text.size() && rest.size() > 1 && rest[0] == ':' &&
                          rest[1] != ' ' && rest[1] != '\t',
                      "a space must follow the colon");
}

std::optional<std::string> find_unclosed_quote(std::string_view source, std::size_t key_column) {
    while (source.starts_with('&') || source.starts_with('!')) { // An anchor or a tag.
        source = after(source.substr(std::min(source.find_first_of(" \n"), source.size())), " \n");
    }
    if (!source.starts_with('"') && !source.starts_with('\'')) {
        return std::nullopt;
    }
    const char quote = source.front();
    for (std::size_t i = 1; i < source.size(); ++i) {
        if (quote == '"' ? source[i] == '\\' : source.substr(i, 2) == "''") {
            ++i;
        } else if (source[i] == quote) {
            return std::nullopt;
        } else if (source[i] == '\n') {
            const std::size_t next = source.find_first_not_of(' ', i + 1);
            if (next < source.size() && source[next] != '\n' && next - (i + 1) <= key_column) {
                break;
            }
        }
    }
    return std::string("the quote ") + quote + " is not closed";
}

} // namespace busbar::yaml
