#pragma once

#include <memory>
#include <mutex>

#include "rest/authenticator.hpp"
#include "rest/routes/route_context.hpp"

namespace busbar::rest {

/// Authenticates a request and passes it to its route. Any thread may call it.
class Router {
public:
    Router(const Settings& settings, service::Api& api, BlockingRunner& runner,
           EventStream& event_stream);

    HttpResponse respond(const HttpRequest& request);
    void reload(const Settings& settings);

private:
    HttpResponse dispatch(const HttpRequest& request, const Authenticator& authenticator);
    std::shared_ptr<const Authenticator> current_authenticator();
    bool may_audit_anonymous_command();

    service::Api& api_;
    BlockingRunner& runner_;
    EventStream& stream_;
    queries::Dispatcher dispatcher_; ///< Only its coroutines touch it, on the Asio thread.

    std::mutex mutex_;
    std::shared_ptr<const Authenticator> authenticator_;
    Instant minute_end_;
    int anonymous_this_minute_ = 0;
};

} // namespace busbar::rest
