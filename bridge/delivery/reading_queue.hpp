#pragma once

#include <deque>
#include <map>
#include <memory>

#include "delivery/on_change.hpp"
#include "delivery/spooler.hpp"

namespace busbar::delivery {

/// Queues the readings to send. Each group has one place in the queue, so a slow connection carries
/// the newest readings. A reading that is replaced, or is not known to have arrived, goes to the
/// spool.
class ReadingQueue final : public MessageSource {
public:
    struct Settings {
        std::optional<OnChange> on_change;
        /// The least time between two readings of a group that differ only in numbers.
        Duration every{};
        /// The receiver acknowledges each reading.
        bool acknowledged = false;
    };
    /// Gives the reading's message to the Sender.
    using SendReading = std::function<void(const service::Reading&, SendHandler)>;

    ReadingQueue(async::EventLoop loop, Settings settings, Sender& sender, Spooler& spooler,
                 SendReading send);

    Lane lane() const { return settings_.acknowledged ? Lane::live : Lane::unacknowledged; }

    void add(const service::ReadingPtr& reading);
    /// Forgets the groups that the device no longer polls.
    void update(const service::DeviceView& device);
    void remove(const std::string& device);
    /// Queues the latest reading of every group again.
    void repeat();

    bool send_next() override;
    bool busy() const override { return !queue_.empty(); }
    void on_connected() override;
    void on_disconnected() override;
    void on_retry() override;

private:
    struct GroupState {
        service::ReadingPtr latest;
        service::ReadingPtr accepted; ///< The last reading that passed the filter, or was sent.
        Instant accepted_at;
        bool queued = false;
        bool held = false;   ///< It is in `held_`.
        bool unsent = false; ///< `accepted` has been neither sent nor spooled.
    };
    using GroupStatePtr = std::shared_ptr<GroupState>;

    const GroupStatePtr& group_of(const service::Reading& reading);
    void offer(const GroupStatePtr& group, const service::ReadingPtr& reading);
    void hold(const GroupStatePtr& group);
    void schedule_release();
    void release_held();
    bool passes_filter(const GroupState& group, const service::Reading& reading) const;
    void enqueue(const GroupStatePtr& group);
    void spool_if_unsent(GroupState& group);
    void on_failure(const service::Reading& reading, bool is_new, SendResult result);

    async::EventLoop loop_;
    Settings settings_;
    Sender& sender_;
    Spooler& spooler_;
    SendReading send_;
    std::map<std::string, std::vector<GroupStatePtr>> devices_;
    std::deque<std::weak_ptr<GroupState>> queue_;
    /// The groups with a reading that waits for `every`, by the end of that wait.
    std::multimap<Instant, std::weak_ptr<GroupState>> held_;
    async::Timer hold_timer_{loop_, [this] { release_held(); }};
    bool skipped_ = false;
    bool disconnected_ = false; ///< False until the first attempt to connect has failed.
};

} // namespace busbar::delivery
