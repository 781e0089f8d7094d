#include "webhook/settings.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <fmt/core.h>

#include "model/error.hpp"
#include "support/text.hpp"
#include "support/version.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::webhook {
namespace {

using yaml::Node;

constexpr auto webhook_hints = std::to_array<yaml::KeyHint>({
    {"every points values onchange backlog",
     "a webhook gets events and no values; choose them with 'events' and 'devices'"},
    {"format", "a URL with http:// or https:// makes a webhook, and 'body' sets its message"},
    {"access", "a webhook takes no commands"},
    {"qos retain prefix clientid version keepalive homeassistant discoveryprefix sparkplug",
     "it is for MQTT, and a URL with http:// or https:// makes a webhook"},
    {"username user password token auth authorization",
     "a webhook logs in with 'headers', such as {Authorization: \"Bearer ${TOKEN}\"}"},
    {"contenttype", "write Content-Type under 'headers'"},
    {"payload template message text data json", "write 'body'"},
    {"method", "a webhook always uses POST"},
    {"ca cert key verify insecure", "certificates and their checks go under 'tls'"},
});

Url parse_url(const Node& node) {
    if (node.is_list()) {
        node.fail("a webhook has one URL; make a destination for each");
    }
    const std::string_view written = text::trim(node.text());
    std::optional<Url> url = Url::parse(written.substr(0, written.find('#')));
    if (!url || url->port == 0) {
        const auto has = [&](char c) { return written.find(c) != std::string_view::npos; };
        node.fail(has('{')   ? "'url' takes no placeholders; write them in 'body' or 'headers'"
                  : has('@') ? "'url' takes no user or password; write Authorization in 'headers'"
                             : "'url' is not valid; write it like https://host:port/path, with "
                               "%20 for a space");
    }
    if (!url->path.starts_with('/')) {
        url->path.insert(0, "/");
    }
    return *url;
}

std::set<EventType> parse_events(const Node& list) {
    std::vector<std::string> names;
    for (int type = 0; type < static_cast<int>(EventType::unreadable); ++type) {
        names.emplace_back(to_string(static_cast<EventType>(type)));
    }
    std::set<EventType> types;
    yaml::check_each(list.one_or_many(), [&](const Node& item) {
        const EventType type = parse_event_type(text::lower(item.text()));
        if (type == EventType::unreadable) {
            item.fail(fmt::format("unknown event type '{}'{}", item.text(),
                                  text::suggestion(item.text(), names)));
        }
        types.insert(type);
    });
    if (types.empty()) {
        list.fail("'events' is empty; list at least one of " + text::join(names));
    }
    return types;
}

Template parse_template(const Node& node, std::string_view source, Syntax syntax) {
    try {
        return {source, syntax};
    } catch (const Error& error) {
        node.fail(fmt::format("in '{}': {}", node.key(), error.what()));
    }
}

const std::string& template_source(const Node& node) {
    if (node.is_map() || node.is_list()) {
        node.fail(fmt::format("'{}' must be one text; put it in single quotes, because YAML reads "
                              "{{ and [ itself",
                              node.key()));
    }
    return node.text();
}

bool has_header(const Settings& settings, std::string_view name) {
    return std::ranges::any_of(settings.headers, [name](const auto& header) {
        return text::equal_ignoring_case(header.first, name);
    });
}

void add_header(const Node& header, Settings& settings) {
    const std::string& name = header.key();
    const auto is_allowed = [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.';
    };
    // A name that is not valid is not shown, as it may be a name and its value without a space.
    if (name.empty() || !std::ranges::all_of(name, is_allowed)) {
        header.fail("a header's name may have only letters, digits, '-', '_' and '.'; write "
                    "'Name: value', with a space after the colon");
    }
    for (const char* own : {"Connection", "Content-Length", "Expect", "Transfer-Encoding"}) {
        if (text::equal_ignoring_case(name, own)) {
            header.fail(fmt::format("the header '{}' is for Busbar to set; remove it", name));
        }
    }
    if (has_header(settings, name)) {
        header.fail(fmt::format("the header '{}' is given twice", name));
    }
    const std::string_view value = text::trim(template_source(header));
    settings.headers.emplace_back(name, parse_template(header, value, Syntax::header));
}

void add_default_header(Settings& settings, const std::string& name, const std::string& value) {
    if (!has_header(settings, name)) {
        settings.headers.emplace_back(name, Template(value, Syntax::header));
    }
}

std::string default_content_type(std::string body) {
    std::erase_if(body, [](unsigned char c) { return std::isspace(c) != 0; });
    // The last two are mistaken JSON, which is then refused instead of being sent as text.
    constexpr std::array starts{"{\"", "[{\"", "[\"", "{{\"", "{'"};
    const bool is_json =
        body == "{event}" || body == "[{event}]" ||
        std::ranges::any_of(starts, [&](const char* start) { return body.starts_with(start); });
    return is_json ? "application/json" : "text/plain; charset=utf-8";
}

Syntax syntax_of(const Settings& settings) {
    for (const auto& [name, value] : settings.headers) {
        if (text::equal_ignoring_case(name, "Content-Type")) {
            const std::string written = text::lower(value.render({}));
            const std::string_view type =
                text::trim({written.data(), std::min(written.find(';'), written.size())});
            if (type.ends_with("/json") || type.ends_with("+json")) {
                return Syntax::json;
            }
            if (type.ends_with("xml") || type == "text/html") {
                return Syntax::xml;
            }
            return type == "application/x-www-form-urlencoded" ? Syntax::form : Syntax::text;
        }
    }
    return Syntax::text;
}

/// The headers have been read. `node` is where a mistake is reported.
void set_body(const Node& node, std::string_view source, Settings& settings) {
    add_default_header(settings, "Content-Type", default_content_type(std::string(source)));
    const Syntax syntax = syntax_of(settings);
    // The newline that ends a YAML block would become part of a form's last value.
    settings.body =
        parse_template(node, syntax == Syntax::form ? text::trim(source) : source, syntax);
}

} // namespace

bool is_webhook(const Node& entry) {
    const Node* const urls = entry.is_map() ? entry.find("url") : nullptr;
    return urls != nullptr && std::ranges::any_of(urls->one_or_many(), [](const Node& url) {
               const std::string written =
                   url.is_scalar() ? text::lower(text::trim(url.text())) : "";
               return written.starts_with("http:") || written.starts_with("https:");
           });
}

Settings parse_settings(const Node& entry) {
    Settings settings{.id = entry.key()};
    yaml::MapReader map(entry, webhook_hints);
    map.required("url", [&](const Node& url) { settings.url = parse_url(url); });
    map.optional("tls", [&](const Node& tls) {
        if (settings.url.scheme == "http") {
            tls.fail("'tls' has no effect on a plain URL: begin it with https://");
        }
        settings.tls = delivery::parse_tls(tls);
    });
    map.optional("devices", [&](const Node& ids) {
        settings.selection.devices = delivery::parse_devices(ids);
    });
    map.optional("events", [&](const Node& types) { settings.events = parse_events(types); });
    map.optional("max_rate",
                 [&](const Node& rate) { settings.max_rate = delivery::parse_max_rate(rate); });
    map.optional("headers", [&](const Node& headers) {
        if (headers.is_scalar()) {
            headers.fail("'headers' must be a map, such as {Title: Busbar}");
        }
        yaml::check_each(headers.entries(), [&](const Node& each) { add_header(each, settings); });
    });
    map.optional("body",
                 [&](const Node& body) { set_body(body, template_source(body), settings); });
    map.finish();
    if (entry.find("body") == nullptr) {
        set_body(entry, "{event}", settings);
    }
    add_default_header(settings, "User-Agent", fmt::format("Busbar/{}", version()));
    add_default_header(settings, "Busbar-Event-Id", "{id}");
    return settings;
}

} // namespace busbar::webhook
