#pragma once

#include <memory>

#include "mqtt/client/broker_client.hpp"
#include "mqtt/settings.hpp"
#include "service/api.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::store {
class Store;
}

namespace busbar::mqtt {

/// One broker that Busbar serves: a client, a format and the queues. The Asio thread only.
///
/// To change the settings, stop it and make another. The Api and the store must outlive it.
class Destination final : public service::Observer {
public:
    Destination(async::EventLoop loop, Settings settings, std::unique_ptr<BrokerClient> client,
                service::Api& api, store::Store& store);
    ~Destination() override;
    Destination(const Destination&) = delete;
    Destination& operator=(const Destination&) = delete;

    /// Takes the present devices and readings from the Api, and connects in the background.
    void start();
    /// Sends what is waiting, signs off and disconnects, within 2 s whatever the broker does.
    /// Call it after the service has stopped, so that the last results and events are sent.
    /// If the service keeps running, as in a reload, it also waits for the requests in progress.
    Task<> stop();

    void on_device(const service::DevicePtr& device) override;
    void on_device_removed(const std::string& id) override;
    void on_reading(const service::ReadingPtr& reading) override;
    void on_event(const Event& event) override;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::mqtt
