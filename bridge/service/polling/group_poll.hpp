#pragma once

#include <optional>

#include "service/fleet/device.hpp"
#include "service/polling/poll_schedule.hpp"

namespace busbar::service {

/// Reads one group of an online device at its period. It has at most one request waiting, so an
/// overloaded bus stretches the periods and builds no backlog. The Asio thread only.
class GroupPoll {
public:
    GroupPoll(Device& device, PolledGroup polled);

    /// The reading with which the device comes online; null if the read fails.
    Task<ReadingPtr> read_first(device::Session& session);
    /// Starts the schedule now.
    void begin(std::size_t rank, bool was_read);
    /// Polls while the device is responding and keeps its schedule. The next call continues where
    /// this one ended.
    Task<> run();

private:
    bool is_wanted() const;
    Task<> read();
    void succeeded(bool used_bus);
    void failed(const Error& error);
    const std::string& name() const;

    Device& device_;
    PolledGroup polled_;
    bus::Priority priority_;
    std::optional<PollSchedule> schedule_;
    Instant due_;
    unsigned reread_count_;
    unsigned schedule_version_;
    int failures_ = 0; ///< In a row, counted up to the one that makes the values null.
    async::Backoff backoff_ = poll_backoff();
};

} // namespace busbar::service
