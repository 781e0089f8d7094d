#pragma once

#include <memory>
#include <mutex>

#include "rest/gate.hpp"
#include "rest/routes/call.hpp"

namespace busbar::rest {

/// Takes a request through the gate to its route. Any thread may call it.
class Router {
public:
    Router(const Settings& settings, service::Api& api, BlockingRunner& runner, Feed& feed);

    http::Response answer(const http::Request& request);
    void replace_gate(const Settings& settings);

private:
    http::Response dispatch(const http::Request& request, const Gate& gate);
    std::shared_ptr<const Gate> current_gate();
    bool may_audit_stranger();

    service::Api& api_;
    BlockingRunner& runner_;
    Feed& feed_;

    std::mutex mutex_;
    std::shared_ptr<const Gate> gate_;
    Instant minute_end_;
    int strangers_this_minute_ = 0;
};

} // namespace busbar::rest
