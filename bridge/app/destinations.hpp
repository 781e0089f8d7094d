#pragma once

#include <list>
#include <memory>

#include "config/destinations.hpp"
#include "delivery/destination.hpp"
#include "service/service.hpp"
#include "support/async/signal.hpp"

namespace busbar::app {

/// Runs the destinations of the config. The Asio thread only; the service and the store must
/// outlive it.
class Destinations {
public:
    Destinations(async::EventLoop loop, service::Service& service, store::Store& store);
    Destinations(const Destinations&) = delete;
    Destinations& operator=(const Destinations&) = delete;

    /// A destination whose settings are unchanged is not disturbed. An empty list stops them all.
    Task<> apply(std::vector<config::DestinationSettings> wanted);
    void on_config_status();

private:
    struct Running {
        config::DestinationSettings settings;
        std::unique_ptr<delivery::Destination> destination;
    };

    std::unique_ptr<delivery::Destination> make(const mqtt::Settings& settings);
    std::unique_ptr<delivery::Destination> make(const webhook::Settings& settings);
    Task<> stop(std::list<Running>::iterator running);

    async::EventLoop loop_;
    service::Service& service_;
    store::Store& store_;
    std::list<Running> running_;
    int stopping_ = 0;
    async::Signal stopped_{loop_};
};

} // namespace busbar::app
