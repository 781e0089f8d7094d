#include "rest/http/problem.hpp"

#include <map>

#include "model/job.hpp"
#include "rest/http/limits.hpp"
#include "support/log.hpp"

namespace busbar::rest {
namespace {

int status_of(ErrorCode code) {
    switch (code) {
    case ErrorCode::malformed:
        return 400;
    case ErrorCode::unauthenticated:
        return 401;
    case ErrorCode::forbidden:
        return 403;
    case ErrorCode::not_found:
        return 404;
    case ErrorCode::wrong_state:
    case ErrorCode::cancelled:
        return 409;
    case ErrorCode::too_large:
        return 413;
    case ErrorCode::bad_argument:
        return 422;
    case ErrorCode::refused:
    case ErrorCode::bad_reply:
    case ErrorCode::wrong_model:
        return 502;
    case ErrorCode::offline:
    case ErrorCode::busy:
    case ErrorCode::expired:
        return 503;
    case ErrorCode::no_answer:
    case ErrorCode::outcome_unknown:
        return 504;
    case ErrorCode::internal:
        break;
    }
    return 500;
}

/// A problem of type `about:blank` takes the status's phrase as its title: RFC 9457, 4.2.1.
std::string_view title_of(int status) {
    static const std::map<int, std::string_view> titles{
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {408, "Request Timeout"},
        {409, "Conflict"},
        {413, "Content Too Large"},
        {414, "URI Too Long"},
        {415, "Unsupported Media Type"},
        {422, "Unprocessable Content"},
        {431, "Request Header Fields Too Large"},
        {500, "Internal Server Error"},
        {502, "Bad Gateway"},
        {503, "Service Unavailable"},
        {504, "Gateway Timeout"},
    };
    return titles.at(status);
}

} // namespace

HttpError request_timeout_error() {
    return {408, ErrorCode::malformed,
            fmt::format("the request did not arrive within {} s", limits::request_timeout.count())};
}

HttpResponse problem(const std::exception& failure, const Job* job) {
    const auto* error = dynamic_cast<const Error*>(&failure);
    if (error == nullptr) {
        log::error("an HTTP request failed: {}", failure.what());
        return problem(Error(ErrorCode::internal, "the request failed; the bridge's log says why"),
                       job);
    }
    const auto* refusal = dynamic_cast<const HttpError*>(error);
    const int status = refusal != nullptr ? refusal->status() : status_of(error->code());
    Json body = Json::object({{"type", "about:blank"},
                              {"title", title_of(status)},
                              {"status", status},
                              {"detail", error->what()},
                              {"code", to_string(error->code())}});
    if (job != nullptr) {
        body.add("job", to_json(*job));
    }
    HttpResponse response{
        .status = status, .content_type = "application/problem+json", .body = body.dump() + '\n'};
    if (error->code() == ErrorCode::unauthenticated) {
        response.headers.emplace_back("WWW-Authenticate", R"(Bearer realm="busbar")");
    }
    return response;
}

} // namespace busbar::rest
