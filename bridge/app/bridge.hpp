#pragma once

#include <functional>
#include <memory>
#include <string>

#include "config/config.hpp"

namespace asio {
class io_context;
}

namespace busbar::app {

/// The running service with its store and front ends. It reloads on SIGHUP, and ends on SIGTERM or
/// SIGINT. The main thread only, which becomes the Asio thread.
class Bridge {
public:
    using ConfigSource = std::function<config::Config()>;

    /// Throws if the config is bad, or its data folder or HTTP address cannot be used.
    Bridge(asio::io_context& io, ConfigSource source);
    ~Bridge();

    std::string http_url() const;
    /// Returns when it has stopped.
    void run();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::app
