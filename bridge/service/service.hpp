#pragma once

#include <memory>
#include <string>

#include "service/api.hpp"
#include "service/raw_access.hpp"
#include "service/settings.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::history {
struct Past;
}

namespace busbar::store {
class Store;
}

namespace busbar::service {

/// Polls the devices and runs their commands. Call it on the Asio thread, or before that runs.
/// It must outlive the running of the loop, and the store must outlive it.
class Service {
public:
    /// Opens no port yet, but `api()` lists the devices at once. If the settings are those of the
    /// last good config, `start_problem` says why the real config was refused.
    Service(async::EventLoop loop, store::Store& store, std::string name, Settings settings,
            LinkFactory make_link, const std::string& start_problem = {});
    Service(const Service&) = delete;
    Service& operator=(const Service&) = delete;
    ~Service();

    Api& api();
    RawAccess& raw_access();

    /// An observer is notified of changes from now on. `api()` has the earlier state.
    void add_observer(Observer& observer);
    void remove_observer(Observer& observer);

    /// The Api adds the lengths of the queues to what `list` gives.
    void list_destinations_with(std::function<std::vector<DestinationStatus>()> list);
    /// The problem is empty if the reload has worked. Every reader gets it, so it holds no secret.
    void record_reload(const std::string& problem);
    /// Adds readings from before the start to history.
    void add_past(history::Past past);

    void start();
    /// Call it before `apply`. It ends the test runs that would lose their devices, within 10 s.
    Task<> prepare_for(const Settings& settings);
    /// Takes new settings. A bus or device whose settings are unchanged keeps running.
    void apply(Settings settings);
    /// Ends test runs, within 5 s. Then ends polls and jobs between two exchanges, and returns when
    /// their records are on disk, within 3 s. New commands, and requests about a bus or a job, fail
    /// from now on.
    Task<> stop();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::service
