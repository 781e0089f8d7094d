#pragma once

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "service/api.hpp"

namespace busbar::rest {

/// One server-sent event, formatted once for all subscribers.
struct StreamMessage {
    std::string device;
    std::string text;
    std::optional<std::int64_t> event_id;
    /// A subscriber with less access than this gets `redacted` instead.
    Access required_access = Access::read;
    std::shared_ptr<const StreamMessage> redacted;
    bool is_state = false;
};

/// What a subscriber follows.
struct StreamFilter {
    std::string device; ///< Empty: all.
    bool states = true;

    bool has(const std::string& id) const { return device.empty() || device == id; }
};

StreamMessage state_message(const service::Reading& reading, service::DeviceStatus status);
StreamMessage device_message(const service::DeviceView& device);
StreamMessage removal_message(const std::string& device);
StreamMessage event_message(const Event& event);
StreamMessage job_message(const Job& job);

/// Passes messages to the open streams. A publisher never waits: a subscriber that falls too far
/// behind is disconnected. Any thread may call it.
class EventStream {
public:
    static constexpr std::size_t max_subscribers = 16;
    static constexpr std::size_t max_backlog = std::size_t{4} << 20; ///< In bytes.

    using Messages = std::vector<std::shared_ptr<const StreamMessage>>;

    class Subscriber {
    public:
        /// Nothing is published while `take_snapshot` runs, so no message is older than the
        /// snapshot. Throws Error (busy).
        Subscriber(EventStream& event_stream, Access access, StreamFilter filter,
                   const std::function<void()>& take_snapshot);
        Subscriber(const Subscriber&) = delete;
        Subscriber& operator=(const Subscriber&) = delete;
        ~Subscriber();

        /// Waits for messages until the timeout. Empty once the subscriber is disconnected.
        std::optional<Messages> take(Duration timeout);

    private:
        friend EventStream;

        void offer(const std::shared_ptr<const StreamMessage>& message);
        void disconnect();

        EventStream& stream_;
        Access access_;
        StreamFilter filter_;
        std::condition_variable changed_;
        Messages backlog_;
        std::size_t backlog_size_ = 0;
        bool disconnected_ = false;
    };

    /// Lets a publisher skip formatting a message that nobody would receive.
    bool has_subscribers() {
        const std::scoped_lock lock(mutex_);
        return !subscribers_.empty();
    }
    bool wants_states_of(const std::string& device);
    void publish(StreamMessage message);
    void disconnect_all();

private:
    std::mutex mutex_;
    std::vector<Subscriber*> subscribers_;
};

} // namespace busbar::rest
