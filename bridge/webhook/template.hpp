#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/json.hpp"

namespace busbar::webhook {

/// The language of a template, which decides how a value is escaped.
enum class Syntax { text, json, form, xml, header };

/// A text with placeholders, such as `{device_name}: {text}`. A brace that does not enclose a
/// single word stands for itself. It is parsed once, so braces in a value mean nothing.
class Template {
public:
    Template() = default;
    /// Throws Error (bad_argument). The message holds nothing of a header, which may be a secret.
    Template(std::string_view source, Syntax syntax);

    /// `values` comes from `placeholder_values`.
    std::string render(const Json& values) const;

    bool operator==(const Template&) const = default;

private:
    struct Placeholder {
        std::string text_before;
        std::string name;
        bool in_json_string = false;

        bool operator==(const Placeholder&) const = default;
    };

    void add_placeholder(std::string_view name, bool in_json_string);
    void check_literal_text() const;
    std::string escaped(const Json& value, bool in_json_string) const;

    Syntax syntax_ = Syntax::text;
    std::vector<Placeholder> placeholders_;
    std::string last_text_;
};

} // namespace busbar::webhook
