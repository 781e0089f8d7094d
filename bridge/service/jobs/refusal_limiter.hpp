#pragma once

#include <map>
#include <string>

#include "service/api.hpp"
#include "service/journal.hpp"
#include "support/async/rate.hpp"
#include "support/async/timer.hpp"

namespace busbar::service {

/// Keeps a flood of refused commands off the disk. Beyond a rate, the refusals of a caller get no
/// record each, and are summed up in one event. The Asio thread only.
class RefusalLimiter {
public:
    RefusalLimiter(async::EventLoop loop, Journal& journal) : loop_(loop), journal_(journal) {}

    bool is_flooding(const Caller& caller) const;
    /// Counts the refused job. Returns whether it gets its own audit record.
    bool allow_record(const Caller& caller, const Job& job);
    /// Records the sums now.
    void flush();

private:
    /// A caller gets this many records at once, and then one in each period.
    static constexpr int burst = 250;
    static constexpr Duration period = std::chrono::seconds(10);

    struct CallerRefusals {
        async::Rate records{burst, period};
        std::int64_t unrecorded = 0;
        Job last;
    };

    async::EventLoop loop_;
    Journal& journal_;
    std::map<std::pair<std::string, std::string>, CallerRefusals>
        callers_; ///< By channel and name.
    async::Timer flush_timer_{loop_, [this] { flush(); }};
};

} // namespace busbar::service
