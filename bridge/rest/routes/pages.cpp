#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "rest/routes/routes.hpp"
#include "support/embedded.hpp"

namespace busbar {
#ifdef BUSBAR_WEB
EmbeddedFiles web_files();
#else
static EmbeddedFiles web_files() {
    return {};
}
#endif
} // namespace busbar

namespace busbar::rest::routes {
namespace {

constexpr std::string_view strict_policy =
    "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
    "object-src 'none'";
constexpr std::string_view swagger_additions =
    "; style-src 'self' 'unsafe-inline'; img-src 'self' data:";

std::string_view content_type(std::string_view name) {
    static const std::map<std::string_view, std::string_view> types{
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".svg", "image/svg+xml"}};
    for (const auto& [extension, type] : types) {
        if (name.ends_with(extension)) {
            return type;
        }
    }
    return "application/octet-stream";
}

HttpResponse file_response(const RouteContext& context, std::string_view name,
                           std::string_view policy) {
    const EmbeddedFiles files = web_files();
    const auto file = std::ranges::find(files, name, &EmbeddedFile::name);
    if (file == files.end()) {
        throw Error(ErrorCode::not_found,
                    files.empty() ? "this build has no web pages (BUSBAR_WEB was off); the API is "
                                    "under /api/v1, and /openapi.json describes it"
                                  : "there is no such file");
    }
    const std::string tag = fmt::format(R"("{:x}")", std::hash<std::string_view>()(file->content));
    HttpResponse response{.headers = {{"ETag", tag},
                                      {"Cache-Control", "no-cache"},
                                      {"Content-Security-Policy", std::string(policy)}}};
    if (context.request.header("if-none-match").find(tag) != std::string_view::npos) {
        response.status = 304;
    } else {
        response.content_type = content_type(name);
        response.write_body = [content = file->content](BodyWriter& writer) {
            writer.write(content);
        };
    }
    return response;
}

} // namespace

HttpResponse get_dashboard(const RouteContext& context) {
    return file_response(context, "index.html", strict_policy);
}

HttpResponse get_docs(const RouteContext& context) {
    return file_response(context, "docs.html",
                         fmt::format("{}{}", strict_policy, swagger_additions));
}

HttpResponse get_asset(const RouteContext& context) {
    return file_response(context, context.path_parameters.at(0), strict_policy);
}

} // namespace busbar::rest::routes
