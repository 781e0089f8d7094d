#include "webhook/template.hpp"

#include <algorithm>
#include <cctype>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "model/error.hpp"
#include "support/text.hpp"
#include "webhook/escaping.hpp"
#include "webhook/placeholders.hpp"

namespace busbar::webhook {
namespace {

[[noreturn]] void refuse_template(const std::string& cause) {
    throw Error(ErrorCode::bad_argument, cause);
}

/// The word of a `{word}` at the start. It also finds near misses such as `{device.name}`, so
/// that they are reported and not sent.
std::optional<std::string_view> word_in_braces(std::string_view source) {
    if (!source.starts_with('{')) {
        return std::nullopt;
    }
    const auto end = std::find_if_not(source.begin() + 1, source.end(), [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '_' || c == '.' || c == '-' || c == ' ';
    });
    const std::string_view word = text::trim({source.begin() + 1, end});
    if (end == source.end() || *end != '}' || word.empty()) {
        return std::nullopt;
    }
    return word;
}

} // namespace

Template::Template(std::string_view source, Syntax syntax) : syntax_(syntax) {
    bool in_string = false;
    while (!source.empty()) {
        if (const auto name = word_in_braces(source)) {
            source.remove_prefix(source.find('}') + 1);
            if (last_text_.ends_with('{') && source.starts_with('}')) {
                refuse_template("a placeholder has single braces, such as {text}");
            }
            add_placeholder(*name, in_string);
            continue;
        }
        const bool is_escape = syntax == Syntax::json && source.front() == '\\';
        const std::string_view literal = source.substr(0, is_escape ? 2 : 1);
        in_string = in_string != (literal == "\"");
        last_text_ += literal;
        source.remove_prefix(literal.size());
    }
    check_literal_text();
}

void Template::add_placeholder(std::string_view name, bool in_json_string) {
    static const std::vector<std::string> known = placeholder_names();
    if (std::ranges::find(known, name) == known.end()) {
        const std::string shown = syntax_ == Syntax::header ? "" : fmt::format(" {{{}}}", name);
        refuse_template("unknown placeholder" + shown + text::suggestion(name, known));
    }
    placeholders_.push_back({std::exchange(last_text_, {}), std::string(name), in_json_string});
}

void Template::check_literal_text() const {
    if (syntax_ == Syntax::header) {
        const auto has_control = [](const std::string& part) {
            return std::ranges::any_of(part, is_control);
        };
        if (has_control(last_text_) ||
            std::ranges::any_of(placeholders_, has_control, &Placeholder::text_before)) {
            refuse_template("it must be one line, without control characters");
        }
    }
    if (syntax_ == Syntax::json) {
        try {
            Json::parse(render(Json::object()));
        } catch (const Error&) {
            // The parser's message quotes the text, which may hold a token.
            refuse_template(R"(it is not valid JSON; write it like '{"message": "{text}"}')");
        }
    }
}

std::string Template::render(const Json& values) const {
    std::string result;
    for (const Placeholder& placeholder : placeholders_) {
        result += placeholder.text_before;
        result += escaped(values[placeholder.name], placeholder.in_json_string);
    }
    result += last_text_;
    return syntax_ == Syntax::header && !placeholders_.empty() ? header_encoded(result) : result;
}

std::string Template::escaped(const Json& value, bool in_json_string) const {
    switch (syntax_) {
    case Syntax::json:
        return in_json_string ? json_escaped(plain_text(value)) : value.dump();
    case Syntax::form:
        return percent_encoded(plain_text(value));
    case Syntax::xml:
        return xml_escaped(plain_text(value));
    case Syntax::text:
    case Syntax::header:
        break;
    }
    return plain_text(value);
}

} // namespace busbar::webhook
