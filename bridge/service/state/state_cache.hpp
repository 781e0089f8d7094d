#pragma once

#include <mutex>
#include <string>
#include <unordered_map>
#include <vector>

#include "service/api.hpp"

namespace busbar::service {

/// What the front ends see: the latest snapshots, and a notification of each change.
/// Any thread may call the const functions. The others are for the Asio thread.
class StateCache {
public:
    std::vector<DevicePtr> devices() const;
    DevicePtr device(const std::string& id) const;
    std::vector<ReadingPtr> readings(const std::string& device) const;

    void add_observer(Observer& observer);
    void remove_observer(Observer& observer);

    /// Replaces the list of devices. A device whose view is new starts without readings.
    void set_devices(const std::vector<DevicePtr>& devices);
    void publish(const DevicePtr& device);
    /// Replaces the view and all its readings together.
    void publish(const DevicePtr& device, const std::vector<ReadingPtr>& readings);
    void publish(const ReadingPtr& reading);
    void publish(const Event& event);
    void publish(const Job& job);

private:
    struct Entry {
        DevicePtr device;
        std::vector<ReadingPtr> readings;
    };

    template <typename Item>
    void notify(void (Observer::*handler)(const Item&), const Item& item);

    mutable std::mutex mutex_;
    std::vector<std::string> order_;
    std::unordered_map<std::string, Entry> entries_;
    std::vector<Observer*> observers_;
};

} // namespace busbar::service
