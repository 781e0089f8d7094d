#pragma once

#include <memory>

#include "mqtt/settings.hpp"
#include "service/api.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::store {
class Store;
}

namespace busbar::mqtt {

/// The bridge as a broker sees it. The Asio thread only.
///
/// Other settings take another Destination: stop this one first. What it is given must outlive it.
class Destination final : public service::Observer {
public:
    Destination(async::EventLoop loop, Settings settings, service::Api& api, store::Store& store);
    ~Destination() override;
    Destination(const Destination&) = delete;
    Destination& operator=(const Destination&) = delete;

    /// Takes the devices that the Api has now, and connects in the background, for ever.
    void start();
    /// Sends what is waiting, says `offline` and disconnects, within 2 s whatever the broker does.
    /// Call it after the service has stopped, so that the last results and events go out.
    /// If the service runs on, as in a reload, it also waits for the requests in progress.
    Task<> stop();
    /// Any thread may ask.
    bool connected() const;

    void on_device(const service::DevicePtr& device) override;
    void on_device_removed(const std::string& id) override;
    void on_reading(const service::ReadingPtr& reading) override;
    void on_event(const Event& event) override;

private:
    struct Impl;
    std::unique_ptr<Impl> wiring_;
};

} // namespace busbar::mqtt
