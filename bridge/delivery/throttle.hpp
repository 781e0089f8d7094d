#pragma once

#include <optional>

#include "support/chrono.hpp"

namespace busbar::delivery {

/// Finds the rate of messages that a receiver accepts. There is no limit until the receiver turns a
/// message away. The limit then falls at once, and rises by about 1% a second while it is in use.
class Throttle {
public:
    /// Counts a message, and returns the messages a second of the recent past.
    double on_sent(Instant now);
    /// The receiver did not take a message. `rate` is what `on_sent` returned for that message.
    /// Returns the new limit, or none if an earlier call has dealt with the same burst.
    std::optional<double> slow_down(Instant sent_at, double rate, Instant now);

    /// A fixed limit, beside the one that is found. A limit that is higher than before is ignored.
    void cap(double messages_a_second);
    bool is_capped() const { return least_interval_ > Duration(); }

    /// When the limit that was found allows the next message.
    Instant next_send() const { return next_send_; }
    Instant next_send_within_cap() const { return next_within_cap_; }
    bool slowed_recently(Instant now) const;

private:
    double recent_rate_ = 0;
    Instant last_sent_{};
    std::optional<double> limit_;
    Instant slowed_at_{};
    Instant next_send_{};
    Duration least_interval_{};
    Instant next_within_cap_{};
};

} // namespace busbar::delivery
