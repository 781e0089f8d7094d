#include "rest/routes/route_context.hpp"

#include <fmt/core.h>

namespace busbar::rest {

service::DevicePtr RouteContext::device(const std::string& id) const {
    return queries::require_device(api, id);
}

std::string RouteContext::query(std::string_view name) const {
    return arguments().text(name);
}

std::optional<std::int64_t> RouteContext::query_integer(std::string_view name,
                                                        std::int64_t minimum) const {
    return arguments().integer(name, minimum);
}

std::vector<std::string> RouteContext::query_list(std::string_view name) const {
    return arguments().list(name);
}

std::string RouteContext::query_choice(std::string_view name,
                                       const std::vector<std::string>& choices) const {
    return arguments().choice(name, choices);
}

bool RouteContext::query_flag(std::string_view name) const {
    return query_choice(name, {"false", "true"}) == "true";
}

TimeRange RouteContext::query_range() const {
    return arguments().range(api.time_zone());
}

std::optional<CsvDialect> RouteContext::query_csv() const {
    if (query_choice("format", {"json", "csv"}) == "json") {
        return std::nullopt;
    }
    const bool commas = query_choice("dialect", {"comma", "semicolon"}) == "comma";
    return commas ? CsvDialect::comma : CsvDialect::semicolon;
}

void RouteContext::reserve_wait(WaitKind kind) const {
    if (!request.peer->may_wait(kind)) {
        throw Error(ErrorCode::busy,
                    fmt::format("too many requests are waiting for {}; try again",
                                kind == WaitKind::database ? "the database" : "a device"));
    }
}

HttpResponse json_text_response(std::string text) {
    text += '\n';
    return {.content_type = json_type, .body = std::move(text)};
}

HttpResponse json_response(const Json& json) {
    return json_text_response(json.dump());
}

HttpResponse csv_response(const std::string& name, std::function<void(BodyWriter&)> write_body) {
    return {.content_type = "text/csv; charset=utf-8",
            .write_body = std::move(write_body),
            .headers = {
                {"Content-Disposition", fmt::format(R"(attachment; filename="{}.csv")", name)}}};
}

} // namespace busbar::rest
