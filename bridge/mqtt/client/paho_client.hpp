#pragma once

#include <memory>

#include "mqtt/client/broker_client.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::mqtt {

/// The real client. It runs a Reconnector on a thread of its own, and passes the callbacks of that
/// thread and of Paho's threads to the Asio thread, in order.
///
/// Its destructor does not wait for a thread that is blocked, for example in a name lookup.
std::unique_ptr<BrokerClient> make_paho_client(async::EventLoop loop);

} // namespace busbar::mqtt
