#include "service/polling/poller.hpp"

#include <algorithm>

#include "service/fleet/sessions.hpp"
#include "service/polling/group_poll.hpp"
#include "service/polling/identity_watch.hpp"
#include "service/polling/log_follower.hpp"
#include "support/log.hpp"

namespace busbar::service {
namespace {

/// How often a device with nothing to poll is asked whether it is still there.
constexpr Duration heartbeat = std::chrono::seconds(10);
/// Trying every model on an unknown device takes many requests, and perhaps a timeout for each.
constexpr int rest_per_recognition = 20;
constexpr Duration longest_rest = std::chrono::minutes(10);

class Poller {
public:
    Poller(std::shared_ptr<Device> device, std::size_t rank)
        : device_(std::move(device)), rank_(rank), identity_(*device_) {}

    /// Waits for `start`, a probe request, or the device's retirement.
    Task<bool> wait_until(Instant start) {
        const auto woken = [this] { return device_->retired() || device_->probe_requested(); };
        return device_->changed().until(woken, start);
    }

    /// Returns whether the device answers as the right model. If not, it goes offline.
    Task<bool> identify();
    /// How long the bus is left to the other devices after a recognition without a result.
    Duration take_rest() { return std::exchange(rest_, {}); }
    Task<> come_online();
    /// Returns when the device has stopped responding or has a new schedule, and the last read has
    /// ended.
    Task<> poll();

private:
    Task<> recognise(IdentifySession& session);
    void make_groups();
    bool schedule_changed() const { return device_->schedule_version() != schedule_version_; }
    Task<> run_poll(GroupPoll& group);

    std::shared_ptr<Device> device_;
    std::size_t rank_;
    IdentityWatch identity_;
    std::vector<GroupPoll> groups_;
    unsigned schedule_version_ = 0;
    std::size_t running_ = 0;
    Duration rest_{};
    bool following_log_ = false;
};

Task<bool> Poller::identify() {
    const bool first_try = device_->view()->status == DeviceStatus::connecting;
    IdentifySession session(*device_, !first_try && !(device_->online() && groups_.empty()));
    const bool any_model = device_->settings().driver.model.empty();
    ErrorCode cause{};
    try {
        if (const auto adapter = device_->adapter();
            adapter && !(any_model && device_->misidentified())) {
            const device::Identity identity = co_await adapter->identify(session);
            device_->identified(adapter, identity);
        } else {
            co_await recognise(session);
        }
        identity_.on_identified();
        co_return true;
    } catch (const std::exception&) {
        const Error error = current_error();
        cause = error.code();
        device_->go_offline(error);
    }
    co_await identity_.on_failure(cause, session.saw_data());
    co_return false;
}

Task<> Poller::recognise(IdentifySession& session) {
    const Instant start = session.now();
    const device::Recognised found = co_await device_->settings().driver.recognise(session);
    if (!found.make_adapter) {
        rest_ = std::min(rest_per_recognition * (session.now() - start), longest_rest);
        throw Error(ErrorCode::wrong_model, "the device " + found.doubt() + "; set `model`");
    }
    const std::shared_ptr<device::Adapter> adapter = found.make_adapter();
    session.set_gap(adapter->gap());
    const device::Identity identity = co_await adapter->identify(session);
    device_->identified(adapter, identity);

    const Description& description = *device_->view()->description;
    for (const auto& [group, every] : device_->settings().poll) {
        if (!description.group_index(group)) {
            log::warning("{}: `poll` names the group '{}', which the {} does not have",
                         device_->id(), group, description.model);
        }
    }
}

void Poller::make_groups() {
    groups_.clear();
    for (const PolledGroup& polled : device_->view()->polled) {
        if (!device_->is_added(polled.group)) {
            groups_.emplace_back(*device_, polled);
        }
    }
    schedule_version_ = device_->schedule_version();
}

// The identity and the first readings come before the status. So whoever sees `online` finds
// values, and has been told if they are another device's.
Task<> Poller::come_online() {
    const auto priority = device_->has_stop() ? bus::Priority::vital_status : bus::Priority::poll;
    co_await identity_.check(priority);
    const DevicePtr view = device_->view();
    ReadSession session(*device_, priority, device_->loop().now());
    std::vector<ReadingPtr> readings;
    make_groups();
    for (GroupPoll& group : groups_) {
        ReadingPtr reading = co_await group.read_first(session);
        if (reading) {
            readings.push_back(std::move(reading));
        }
    }
    const bool log_to_follow = view->description->has_log && device_->settings().log_every &&
                               !std::exchange(following_log_, true);
    if (log_to_follow) {
        co_await mark_log(*device_);
    }
    for (GroupPoll& group : groups_) {
        group.begin(rank_, true);
    }
    device_->go_online(std::move(readings));
    if (log_to_follow) {
        device_->loop().spawn(follow_log(device_));
    }
}

Task<> Poller::poll() {
    if (schedule_changed()) {
        make_groups();
        for (GroupPoll& group : groups_) {
            group.begin(rank_, false);
        }
    }
    running_ = groups_.size();
    for (GroupPoll& group : groups_) {
        device_->loop().spawn(run_poll(group));
    }
    const auto ended = [this] {
        return (!device_->responding() || schedule_changed()) && running_ == 0;
    };
    const Instant deadline = groups_.empty() ? device_->loop().now() + heartbeat : Instant::max();
    const auto in_doubt = [this] { return device_->responding() && device_->identity_in_doubt(); };
    const auto woken = [&] { return ended() || in_doubt(); };
    while (!ended() && device_->loop().now() < deadline) {
        const Instant due = device_->responding() ? identity_.due() : Instant::max();
        if (in_doubt() || due <= device_->loop().now()) {
            co_await identity_.check(bus::Priority::poll);
        } else {
            co_await device_->changed().until(woken, std::min(due, deadline));
        }
    }
    if (!schedule_changed()) {
        device_->mark_unresponsive();
    }
}

Task<> Poller::run_poll(GroupPoll& group) {
    co_await group.run();
    --running_;
    device_->changed().notify();
}

} // namespace

// One unanswered poll proves little, so the device stays online if it then passes `identify`.
Task<> poll_device(std::shared_ptr<Device> device, std::size_t rank, Instant start) {
    Poller poller(device, rank);
    async::Backoff backoff = poll_backoff();
    co_await poller.wait_until(start);
    while (!device->retired()) {
        const bool present = co_await poller.identify();
        if (!present) {
            co_await poller.wait_until(device->loop().now() +
                                       std::max(backoff.next(), poller.take_rest()));
            continue;
        }
        backoff.reset();
        if (!device->online()) {
            co_await poller.come_online();
        }
        while (device->responding()) {
            co_await poller.poll();
        }
    }
}

} // namespace busbar::service
