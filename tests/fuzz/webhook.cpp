#include <algorithm>

#include "model/error.hpp"
#include "targets.hpp"
#include "webhook/escaping.hpp"
#include "webhook/placeholders.hpp"
#include "webhook/reply_rules.hpp"
#include "webhook/template.hpp"

namespace busbar::fuzz {
namespace {

/// None if the template is refused.
std::optional<std::string> rendered(std::string_view source, webhook::Syntax syntax,
                                    const Json& values) {
    try {
        return webhook::Template(source, syntax).render(values);
    } catch (const Error& error) {
        require(error.code() == ErrorCode::bad_argument, "a refusal blames the template");
        return std::nullopt;
    }
}

} // namespace

void webhook_texts(std::string_view input) {
    using namespace webhook;
    const std::string_view source = input.substr(0, input.find('\n'));
    const std::string outside_text(input.substr(std::min(source.size() + 1, input.size())));
    const Json values = placeholder_values({}, outside_text, "plant");

    const auto json = rendered(R"({"a":"{device_name}"})", Syntax::json, values);
    require(Json::parse(*json)["a"] == plain_text(outside_text), "a text reads back from JSON");
    rendered(source, Syntax::json, values);
    const auto header = rendered(source, Syntax::header, values);
    require(!header || std::ranges::none_of(*header, is_control), "a header is one line");

    const Duration pause = requested_pause({.retry_after = outside_text}, Timestamp());
    require(pause >= Duration::zero() && pause <= std::chrono::hours(1), "a pause is in range");
}

} // namespace busbar::fuzz
