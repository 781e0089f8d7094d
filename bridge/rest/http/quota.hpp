#pragma once

#include <atomic>
#include <cstddef>
#include <memory>

namespace busbar::rest {

/// Limits how much of something the requests use together. Any thread may call it.
class Quota {
public:
    /// Gives its amount back when it is destroyed.
    using Share = std::shared_ptr<void>;

    explicit Quota(std::size_t limit) : limit_(limit) {}

    /// Null if the limit has been reached. The last share may go beyond the limit.
    Share take(std::size_t amount = 1) {
        const bool available = used_.fetch_add(amount) < limit_;
        const Share share(this, [amount](Quota* quota) { quota->used_ -= amount; });
        return available ? share : nullptr;
    }

private:
    std::size_t limit_;
    std::atomic<std::size_t> used_ = 0;
};

} // namespace busbar::rest
