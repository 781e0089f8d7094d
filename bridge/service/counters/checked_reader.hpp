#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "device/adapter.hpp"
#include "service/counters/counter_filter.hpp"

namespace busbar::store {
class Store;
}

namespace busbar::service {

/// Reads the groups of one device, and passes their counters through a filter that outlasts a
/// restart of the bridge. The Asio thread only, and one read of a group at a time.
class CheckedReader {
public:
    /// Both must outlive the reader.
    CheckedReader(const std::string& device, store::Store& store)
        : device_(device), store_(store) {}
    CheckedReader(const CheckedReader&) = delete;
    CheckedReader& operator=(const CheckedReader&) = delete;

    /// As Adapter::read_group.
    Task<> read(device::Adapter& adapter, device::Session& session, std::size_t group,
                std::vector<Value>& values);
    RestartWatch& restart_watch() { return watch_; }
    /// Queues the exact values of all counters for the disk.
    void save();

private:
    Task<> read_counters(device::Adapter& adapter, device::Session& session, std::size_t group,
                         std::vector<Value>& values);
    Task<Json> load(std::string group);
    void save(const std::string& group, CounterFilter& filter);

    const std::string& device_;
    store::Store& store_;
    RestartWatch watch_;
    std::map<std::string, CounterFilter> filters_; ///< By the name of the group.
};

} // namespace busbar::service
