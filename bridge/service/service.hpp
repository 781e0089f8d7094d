#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bus/settings.hpp"
#include "service/api.hpp"
#include "service/raw_access.hpp"
#include "service/settings.hpp"

namespace asio {
class io_context;
}

namespace busbar::store {
class Store;
}

namespace busbar::service {

struct Settings {
    std::vector<bus::Settings> buses;
    std::vector<DeviceSettings> devices; ///< In config order; each names one of the buses.
};

/// Polls the devices and runs their commands. Call it on the Asio thread, or before that runs.
/// It must outlive the running of `io`, and the store must outlive it.
class Service {
public:
    /// Opens no port yet, but `api()` lists the devices at once.
    Service(asio::io_context& io, store::Store& store, std::string name, Settings settings);
    Service(const Service&) = delete;
    Service& operator=(const Service&) = delete;
    ~Service();

    Api& api();
    RawAccess& raw_access();

    /// An observer hears of changes from now on: `api()` has what came before.
    void add_observer(Observer& observer);
    void remove_observer(Observer& observer);

    void start();
    /// Takes new settings, and disturbs no bus or device that they leave as it was.
    void apply(Settings settings);
    /// Ends polls and jobs between exchanges, and calls `stopped` once their records are on disk:
    /// within 3 s in any case. From now on the Api's blocking calls fail instead of waiting.
    void stop(std::function<void()> stopped);

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::service
