#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "model/description.hpp"

namespace busbar::service {

/// How long a device may show wrong totals after it has started.
inline constexpr Duration settling_time = std::chrono::minutes(2);

/// What a device's recent past says about a fall of its counters: the device may have restarted, or
/// a command may have reset them.
class RestartWatch {
public:
    void on_failure() { failed_ = true; }
    void on_reading(Instant now);
    /// The bridge did not see what the device did until now.
    void on_gap(Instant now) { gap_ended_ = now; }
    /// Call it when the command begins.
    void on_command(const CommandInfo& command, const Description& description, Instant now);

    /// When the device last answered after a failure.
    Instant outage_ended() const { return outage_ended_; }
    bool may_have_restarted(Instant now) const;
    /// Whether a command explains a change since a reading at that time.
    bool was_reset_since(Instant last_reading) const;
    /// The name of that command.
    const std::string& reset_command() const { return reset_->command; }

private:
    struct ResetCommand {
        std::string command;
        Instant at;
    };

    Instant last_reading_ = Instant::max();
    Instant outage_ended_ = Instant::min();
    Instant gap_ended_ = Instant::min();
    std::unique_ptr<ResetCommand> reset_; ///< The latest. Most devices never get one.
    bool failed_ = false;
};

} // namespace busbar::service
