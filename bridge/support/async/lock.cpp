#include "support/async/lock.hpp"

namespace busbar::async {

Lock::~Lock() {
    for (Claim* claim : queue_) {
        claim->lock_ = nullptr;
    }
}

Lock::Claim::Claim(Lock& lock) : lock_(&lock) {
    lock.queue_.push_back(this);
}

Lock::Claim::~Claim() {
    if (lock_ == nullptr) {
        return;
    }
    std::erase(lock_->queue_, this);
    if (!lock_->queue_.empty()) {
        lock_->signal_.notify();
    }
}

Task<bool> Lock::Claim::wait(Instant deadline) const {
    return lock_->signal_.until([this] { return holds(); }, deadline);
}

void Lock::Claim::overtake() {
    for (Claim* claim : lock_->queue_) {
        if (claim == this) {
            break;
        }
        claim->overtaken_ = true;
    }
    lock_->signal_.notify();
}

} // namespace busbar::async
