#pragma once

#include <map>
#include <optional>
#include <string>

#include "delivery/send_result.hpp"
#include "support/chrono.hpp"

namespace busbar::delivery {

/// The messages that are not sent for a while, so that they delay no others. They are known by
/// their address, such as a topic, or by their size.
///
/// Many brokers refuse a message by closing the connection. A bad uplink looks the same, so a
/// suspect is tried again soon at first, and less often if it keeps breaking the connection.
class Quarantine {
public:
    /// `refused` or `set_aside` if the message must not be sent now.
    std::optional<SendResult> verdict(const std::string& address, std::size_t bytes) const;
    bool is_suspect(const std::string& address, std::size_t bytes) const;
    bool has_suspects() const;

    void refuse(const std::string& address, Instant now);
    void set_aside(const std::string& address, Instant now);
    /// The connection ended while this message was on its way. Returns whether its size is blamed.
    bool blame(const std::string& address, std::size_t bytes, Instant now);
    void on_acknowledged(const std::string& address, std::size_t bytes);
    /// The receiver's limits may have changed, or the connection breaks by itself.
    void forget_history();
    /// A suspect waits for its time on a working connection.
    void on_connected(Instant now);

    /// Returns whether the time of some messages has come.
    bool release(Instant now);

private:
    struct Entry {
        SendResult verdict = SendResult::set_aside;
        int offences = 0;
        bool held = true;
        Duration term{};
        Instant until;
    };

    const Entry* entry_for(const std::string& address, std::size_t bytes) const;

    std::map<std::string, Entry> entries_; ///< The empty address stands for all large messages.
    std::size_t large_bytes_ = 0;
    std::size_t largest_acknowledged_ = 0;
};

} // namespace busbar::delivery
