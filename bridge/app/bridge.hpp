#pragma once

#include <functional>
#include <string>

#include "app/config_file.hpp"

namespace asio {
class io_context;
}

namespace busbar::app {

/// Is called before the service starts.
using OnListening = std::function<void(const std::string& url, service::Service& service)>;

/// Runs the service with its store and front ends. It reloads on SIGHUP, and returns after SIGTERM
/// or SIGINT. Throws if the config is bad, or its data folder or HTTP address cannot be used. The
/// main thread only, which becomes the Asio thread.
void run_bridge(
    asio::io_context& io, ConfigFile& file, const OnListening& on_listening = [](auto&, auto&) {});

} // namespace busbar::app
