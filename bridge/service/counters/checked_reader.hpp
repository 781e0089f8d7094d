#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "device/adapter.hpp"
#include "service/counters/counter_filter.hpp"

namespace busbar::service {

class Device;

/// Reads the groups of one device, passes their counters through a filter that outlasts a restart
/// of the bridge, and records the events `counter_reset`. The Asio thread only, and one read of a
/// group at a time.
class CheckedReader {
public:
    /// The device must outlive the reader.
    explicit CheckedReader(Device& device) : device_(device) {}
    CheckedReader(const CheckedReader&) = delete;
    CheckedReader& operator=(const CheckedReader&) = delete;

    /// As Adapter::read_group.
    Task<> read(device::Adapter& adapter, device::Session& session, std::size_t group,
                std::vector<Value>& values);
    RestartWatch& restart_watch() { return watch_; }
    /// Queues the exact values of all counters for the disk.
    void save();

private:
    struct CheckedGroup {
        CounterFilter filter;
        Instant load_due = Instant::min(); ///< The maximum once its stored values are loaded.
    };

    Task<> read_counters(device::Adapter& adapter, device::Session& session, std::size_t group,
                         std::vector<Value>& values);
    Task<> load(std::string name);
    void save(const std::string& name, CheckedGroup& group);

    Device& device_;
    RestartWatch watch_;
    std::map<std::string, CheckedGroup> groups_; ///< By name.
    Instant saved_at_;
};

} // namespace busbar::service
