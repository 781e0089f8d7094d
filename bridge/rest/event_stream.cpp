#include "rest/event_stream.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "model/json_writer.hpp"
#include "rest/json_members.hpp"

namespace busbar::rest {
namespace {

StreamMessage make_message(const std::string& device, std::string_view name, const Json& data) {
    return {device, fmt::format("event: {}\ndata: {}\n\n", name, data.dump())};
}

} // namespace

StreamMessage state_message(const service::Reading& reading, service::DeviceStatus status) {
    JsonWriter json;
    json.begin_object().member("status", to_string(status)).member("group", reading.info().name);
    json.raw(members_of(reading.json)).end_object();
    return {.device = reading.device,
            .text = "event: state\ndata: " + json.take() + "\n\n",
            .is_state = true};
}

StreamMessage device_message(const service::DeviceView& device) {
    return make_message(device.id, "device", summary_json(device));
}

StreamMessage removal_message(const std::string& device) {
    return make_message(device, "device_removed", Json::object({{"id", device}}));
}

StreamMessage event_message(const Event& event) {
    StreamMessage message = make_message(event.device, "event", to_json(event));
    message.text.insert(0, fmt::format("id: {}\n", event.id));
    message.event_id = event.id;
    return message;
}

StreamMessage job_message(const Job& job) {
    Json json = to_json(job);
    StreamMessage message = make_message(job.device, "job", json);
    // A result may hold a password, so it needs the access that its command needs.
    message.required_access = job.access;
    message.redacted = std::make_shared<StreamMessage>(
        make_message(job.device, "job", json.set("result", nullptr)));
    return message;
}

EventStream::Subscriber::Subscriber(EventStream& event_stream, Access access, StreamFilter filter,
                                    const std::function<void()>& take_snapshot)
    : stream_(event_stream), access_(access), filter_(std::move(filter)) {
    const std::scoped_lock lock(stream_.mutex_);
    if (stream_.subscribers_.size() >= max_subscribers) {
        throw Error(ErrorCode::busy, fmt::format("{} streams are open, which is the limit; close a "
                                                 "stream, or subscribe over MQTT",
                                                 max_subscribers));
    }
    take_snapshot();
    stream_.subscribers_.push_back(this);
}

EventStream::Subscriber::~Subscriber() {
    const std::scoped_lock lock(stream_.mutex_);
    std::erase(stream_.subscribers_, this);
}

std::optional<EventStream::Messages> EventStream::Subscriber::take(Duration timeout) {
    std::unique_lock lock(stream_.mutex_);
    changed_.wait_for(lock, timeout, [this] { return disconnected_ || !backlog_.empty(); });
    if (disconnected_) {
        return std::nullopt;
    }
    backlog_size_ = 0;
    return std::exchange(backlog_, {});
}

void EventStream::Subscriber::offer(const std::shared_ptr<const StreamMessage>& message) {
    const bool wanted = filter_.has(message->device) && (filter_.states || !message->is_state);
    if (disconnected_ || !wanted) {
        return;
    }
    if (backlog_size_ > max_backlog) {
        disconnect();
        return;
    }
    backlog_.push_back(access_ < message->required_access ? message->redacted : message);
    backlog_size_ += message->text.size();
    changed_.notify_one();
}

void EventStream::Subscriber::disconnect() {
    disconnected_ = true;
    backlog_ = Messages();
    changed_.notify_one();
}

bool EventStream::wants_states_of(const std::string& device) {
    const std::scoped_lock lock(mutex_);
    return std::ranges::any_of(subscribers_, [&device](const Subscriber* subscriber) {
        return subscriber->filter_.states && subscriber->filter_.has(device);
    });
}

void EventStream::publish(StreamMessage message) {
    const auto shared = std::make_shared<const StreamMessage>(std::move(message));
    const std::scoped_lock lock(mutex_);
    for (Subscriber* subscriber : subscribers_) {
        subscriber->offer(shared);
    }
}

void EventStream::disconnect_all() {
    const std::scoped_lock lock(mutex_);
    for (Subscriber* subscriber : subscribers_) {
        subscriber->disconnect();
    }
}

} // namespace busbar::rest
