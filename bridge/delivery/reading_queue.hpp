#pragma once

#include <deque>
#include <map>
#include <memory>

#include "delivery/spooler.hpp"

namespace busbar::mqtt {

/// The `state` topics. Each group has one place in the queue, so a slow uplink carries the newest
/// readings; the ones that they replace, and those read with no broker, go to the spool.
/// The Asio thread only.
class ReadingQueue final : public MessageSource {
public:
    ReadingQueue(const Settings& settings, const Topics& topics, Sender& sender, Spooler& spooler);

    void add(const service::ReadingPtr& reading);
    /// Forgets the groups that the device no longer polls.
    void update(const service::DeviceView& device);
    void remove(const std::string& device);
    /// Queues every group's latest reading.
    void repeat();

    std::optional<Message> next() override;
    bool busy() const override { return !queue_.empty(); }
    void on_opened() override;
    void on_closed() override;

private:
    struct GroupState {
        std::string topic;
        service::ReadingPtr latest;
        service::ReadingPtr news; ///< The last reading that was worth a message.
        Instant news_time;
        bool queued = false;
        bool owed = false; ///< `news` has been neither sent nor spooled.
    };
    using GroupStatePtr = std::shared_ptr<GroupState>;

    const GroupStatePtr& slot_for(const service::Reading& reading);
    bool is_news(const GroupState& slot, const service::Reading& reading) const;
    void enqueue(const GroupStatePtr& slot);
    void spool_if_owed(GroupState& slot);

    const Settings& settings_;
    const Topics& topics_;
    Sender& sender_;
    Spooler& spooler_;
    std::map<std::string, std::vector<GroupStatePtr>> devices_;
    std::deque<std::weak_ptr<GroupState>> queue_;
    bool broker_away_ = false; ///< Not while the first attempt is under way.
};

} // namespace busbar::mqtt
