#include "support/async/lock.hpp"

namespace busbar::service {

Lock::~Lock() {
    for (Place* place : queue_) {
        place->lock_ = nullptr;
    }
}

Lock::Place::Place(Lock& lock) : lock_(&lock) {
    lock.queue_.push_back(this);
}

Lock::Place::~Place() {
    if (lock_ == nullptr) {
        return;
    }
    std::erase(lock_->queue_, this);
    if (!lock_->queue_.empty()) {
        lock_->signal_.notify();
    }
}

Task<bool> Lock::Place::wait(Instant deadline) const {
    return lock_->signal_.until([this] { return holds(); }, deadline);
}

void Lock::Place::overtake() {
    for (Place* place : lock_->queue_) {
        if (place == this) {
            break;
        }
        place->overtaken_ = true;
    }
    lock_->signal_.notify();
}

} // namespace busbar::service
