#pragma once

#include <mutex>
#include <utility>
#include <vector>

namespace busbar::mqtt {

/// Collects the messages that arrive while a leading message waits to be written. The thread that
/// writes the leader then publishes them all. Paho takes process-wide locks in nearly every
/// function, so two threads that call it at the same time mostly block each other.
template <typename Item>
class PublishBatcher {
public:
    /// Takes the item if a leader is on its way. If not, the caller sends it, and it is the next
    /// leader if it `can_lead`.
    bool join(Item& item, bool can_lead) {
        const std::lock_guard lock(mutex_);
        if (!led_) {
            led_ = can_lead;
            return false;
        }
        followers_.push_back(std::move(item));
        return true;
    }

    /// Ends the leader's turn, once `send` has had every follower in order.
    void release(const auto& send) {
        for (auto batch = take(); !batch.empty(); batch = take()) {
            for (Item& item : batch) {
                send(item);
            }
        }
    }

private:
    std::vector<Item> take() {
        const std::lock_guard lock(mutex_);
        led_ = !followers_.empty();
        return std::exchange(followers_, {});
    }

    std::mutex mutex_;
    std::vector<Item> followers_;
    bool led_ = false;
};

} // namespace busbar::mqtt
