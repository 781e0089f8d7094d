#pragma once

#include <memory>

#include "delivery/tls.hpp"
#include "support/async/event_loop.hpp"
#include "support/url.hpp"
#include "webhook/client.hpp"

namespace busbar::webhook {

/// Makes each request on a new connection, from a thread of its own. It follows no redirect, and
/// uses no proxy.
std::unique_ptr<Client> make_http_client(async::EventLoop loop, Url url, delivery::TlsSettings tls);

} // namespace busbar::webhook
