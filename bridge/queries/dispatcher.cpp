#include "queries/dispatcher.hpp"

#include <fmt/core.h>

namespace busbar::queries {

Task<Answer> Dispatcher::answer(const Query& query, Request request) {
    if (request.caller.access < query.access) {
        throw Error(ErrorCode::forbidden,
                    fmt::format("the request '{}' needs the access '{}', and '{}' has '{}'",
                                query.name, to_string(query.access), request.caller.name,
                                to_string(request.caller.access)));
    }
    const Instant now = loop_.now();
    const Duration wait = rate_of(request.caller).wait(now);
    if (wait > longest_wait_) {
        throw Error(ErrorCode::busy,
                    fmt::format("too many requests: ask again in {} s",
                                std::chrono::ceil<std::chrono::seconds>(wait).count()));
    }
    charge(request.caller, 1);
    if (wait > Duration::zero()) {
        const auto is_closed = [this] { return closed_.stop_requested(); };
        co_await closing_.until(is_closed, now + wait);
    }
    if (closed_.stop_requested()) {
        throw Error(ErrorCode::busy, "the bridge is stopping");
    }
    request.abandoned = closed_.get_token();
    co_return co_await query.answer(std::move(request));
}

void Dispatcher::charge(const service::Caller& caller, std::size_t requests) {
    rate_of(caller).spend(loop_.now(), requests);
}

void Dispatcher::close() {
    closed_.request_stop();
    closing_.notify();
}

async::Rate& Dispatcher::rate_of(const service::Caller& caller) {
    return callers_.try_emplace(caller.name, rate_).first->second;
}

} // namespace busbar::queries
