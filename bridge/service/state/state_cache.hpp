#pragma once

#include <mutex>
#include <string>
#include <unordered_map>
#include <vector>

#include "service/api.hpp"

namespace busbar::service {

/// What the front ends see: the latest snapshots, and word of each change.
/// Any thread may call the const functions, the Asio thread only the others.
class StateCache {
public:
    std::vector<DevicePtr> devices() const;
    DevicePtr device(const std::string& id) const;
    std::vector<ReadingPtr> readings(const std::string& device) const;

    void add_observer(Observer& observer);
    void remove_observer(Observer& observer);

    /// These are all the devices now. One whose view is new starts without readings.
    void arrange(const std::vector<DevicePtr>& devices);
    void show(const DevicePtr& device);
    /// Replaces the view and all its readings at one stroke.
    void show(const DevicePtr& device, const std::vector<ReadingPtr>& readings);
    void show(const ReadingPtr& reading);
    void show(const Event& event);
    void show(const Job& job);

private:
    struct Entry {
        DevicePtr device;
        std::vector<ReadingPtr> readings;
    };

    template <typename News>
    void tell(void (Observer::*hear)(const News&), const News& news);

    mutable std::mutex mutex_;
    std::vector<std::string> order_;
    std::unordered_map<std::string, Entry> entries_;
    std::vector<Observer*> observers_;
};

} // namespace busbar::service
