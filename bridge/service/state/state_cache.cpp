#include "service/state/state_cache.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace busbar::service {

std::vector<DevicePtr> StateCache::devices() const {
    const std::lock_guard guard(mutex_);
    std::vector<DevicePtr> devices;
    devices.reserve(order_.size());
    for (const std::string& id : order_) {
        devices.push_back(entries_.at(id).device);
    }
    return devices;
}

DevicePtr StateCache::device(const std::string& id) const {
    const std::lock_guard guard(mutex_);
    const auto found = entries_.find(id);
    return found == entries_.end() ? nullptr : found->second.device;
}

std::vector<ReadingPtr> StateCache::readings(const std::string& device) const {
    const std::lock_guard guard(mutex_);
    const auto found = entries_.find(device);
    return found == entries_.end() ? std::vector<ReadingPtr>() : found->second.readings;
}

void StateCache::add_observer(Observer& observer) {
    observers_.push_back(&observer);
}

void StateCache::remove_observer(Observer& observer) {
    std::erase(observers_, &observer);
}

template <typename Item>
void StateCache::notify(void (Observer::*handler)(const Item&), const Item& item) {
    for (Observer* observer : observers_) {
        try {
            (observer->*handler)(item);
        } catch (const std::exception& error) {
            log::error("internal error in a front end: {}", error.what());
        }
    }
}

void StateCache::set_devices(const std::vector<DevicePtr>& devices) {
    std::unordered_map<std::string, Entry> former;
    std::vector<DevicePtr> changed;
    {
        const std::lock_guard guard(mutex_);
        former.swap(entries_);
        order_.clear();
        for (const DevicePtr& device : devices) {
            order_.push_back(device->id);
            if (auto old = former.extract(device->id); old && old.mapped().device == device) {
                entries_.insert(std::move(old));
            } else {
                entries_[device->id].device = device;
                changed.push_back(device);
            }
        }
    }
    for (const auto& [id, entry] : former) {
        notify(&Observer::on_device_removed, id);
    }
    for (const DevicePtr& device : changed) {
        notify(&Observer::on_device, device);
    }
}

void StateCache::publish(const DevicePtr& device) {
    {
        const std::lock_guard guard(mutex_);
        Entry& entry = entries_.at(device->id);
        entry.device = device;
        std::erase_if(entry.readings, [&device](const ReadingPtr& reading) {
            return std::ranges::count(device->polled, reading->group, &PolledGroup::group) == 0;
        });
    }
    notify(&Observer::on_device, device);
}

void StateCache::publish(const DevicePtr& device, const std::vector<ReadingPtr>& readings) {
    {
        const std::lock_guard guard(mutex_);
        entries_.at(device->id) = {device, readings};
    }
    notify(&Observer::on_device, device);
    for (const ReadingPtr& reading : readings) {
        notify(&Observer::on_reading, reading);
    }
}

void StateCache::publish(const ReadingPtr& reading) {
    {
        const std::lock_guard guard(mutex_);
        auto& readings = entries_.at(reading->device).readings;
        const auto place = std::ranges::lower_bound(readings, reading->group, {}, &Reading::group);
        if (place != readings.end() && (*place)->group == reading->group) {
            *place = reading;
        } else {
            readings.insert(place, reading);
        }
    }
    notify(&Observer::on_reading, reading);
}

void StateCache::publish(const Event& event) {
    notify(&Observer::on_event, event);
}

void StateCache::publish(const Job& job) {
    notify(&Observer::on_job, job);
}

} // namespace busbar::service
