#include "mqtt/formats/busbar/info_publisher.hpp"

#include <algorithm>

namespace busbar::mqtt {
namespace {

/// The bridge's own note has the empty id, which no device can have.
const std::string bridge_id;
constexpr int notes_per_fetch = 16;
/// The other product needs this time to subscribe to the topics of a new device.
constexpr Duration time_to_subscribe = std::chrono::seconds(1);
/// An alarm waits no longer than this for its announcement. The next ones then do not wait.
constexpr Duration longest_delay = std::chrono::milliseconds(1500);
constexpr Duration pause_between_delays = std::chrono::seconds(10);

template <typename T>
T value_or_empty(const store::Pending<T>& pending) {
    try {
        return pending.get();
    } catch (const Error&) {
        return {}; // Without the store no old topic is deleted, but everything is still published.
    }
}

Json::Array topics_in(const Json& note) {
    return note["topics"].is_array() ? note["topics"].items() : Json::Array();
}

} // namespace

InfoPublisher::InfoPublisher(const FormatContext& context, const Topics& topics,
                             const FormatExtension* extension)
    : context_(context), topics_(topics), extension_(extension),
      // A bridge that is cloned and then renamed must not delete the topics of the original.
      note_key_(context.note_key("mqtt:" + topics.root())),
      pause_(context.loop, [this] { context_.sender.wake(); }) {}

void InfoPublisher::update(const std::string& device) {
    due_.insert(device);
    if (extension_ != nullptr) {
        in_effect_at_[device] = Instant::max();
    }
    context_.sender.wake();
}

void InfoPublisher::update_all() {
    update(bridge_id);
    for (const auto& device : context_.api.devices()) {
        update(device->id);
    }
}

void InfoPublisher::repeat_announcements() {
    for (auto& [device, hashes] : published_) {
        hashes.announcement = 0;
    }
    update_all();
}

void InfoPublisher::on_cleared(const std::string& topic) {
    for (auto& [device, published] : published_) {
        if (published.announcement_topic == topic) {
            published.announcement = 0;
            update(device);
        }
    }
}

bool InfoPublisher::delays_events_of(const std::string& device) {
    const Instant now = context_.loop.now();
    if (delaying_since_ && now >= *delaying_since_ + longest_delay) {
        if (now < *delaying_since_ + pause_between_delays) {
            return false;
        }
        delaying_since_.reset();
    }
    if (const auto found = in_effect_at_.find(device);
        found == in_effect_at_.end() || now >= found->second) {
        delaying_since_.reset();
        return false;
    }
    delaying_since_ = delaying_since_.value_or(now);
    if (due_.erase(device) > 0) {
        fetch_note(device, true);
    }
    return true;
}

void InfoPublisher::on_retry() {
    for (const std::string& device : std::exchange(skipped_, {})) {
        update(device);
    }
}

void InfoPublisher::on_connected() {
    update_all();
    context_.store.noted_devices(note_key_).then(connection_.guard([this](const auto& pending) {
        for (const auto& device : value_or_empty(pending)) {
            if (device != bridge_id && !context_.api.device(device)) {
                update(device);
            }
        }
    }));
}

void InfoPublisher::on_disconnected() {
    connection_.renew();
    fetching_ = 0;
    fetched_.clear();
    ready_.clear();
    published_.clear();
    skipped_.clear();
}

bool InfoPublisher::busy() const {
    return !due_.empty() || fetching_ > 0 || !fetched_.empty() || !ready_.empty();
}

bool InfoPublisher::send_next() {
    if (fetched_.empty() && fetching_ == 0) {
        while (fetching_ < notes_per_fetch && !due_.empty()) {
            fetch_note(due_.extract(due_.begin()).value(), false);
        }
    }
    if (ready_.empty() && !fetched_.empty() && !pause_.running()) {
        const Instant began = context_.loop.now();
        const store::Note old = std::move(fetched_.front());
        fetched_.pop_front();
        watch_results(old.device, old.value, prepare(old.device, old.value));
        // A pause of twice that time leaves most of the thread to the polls.
        pause_.start(2 * (context_.loop.now() - began));
    }
    if (ready_.empty()) {
        return false;
    }
    auto message = std::move(ready_.front());
    ready_.pop_front();
    context_.sender.send(std::move(message));
    return true;
}

void InfoPublisher::fetch_note(const std::string& device, bool urgent) {
    ++fetching_;
    context_.store.note(device, note_key_)
        .then(connection_.guard([this, device, urgent](const auto& pending) {
            --fetching_;
            fetched_.insert(urgent ? fetched_.begin() : fetched_.end(),
                            {.device = device, .value = value_or_empty(pending)});
            context_.sender.wake();
        }));
}

Json InfoPublisher::prepare(const std::string& id, const Json& old_note) {
    const auto device = id == bridge_id ? nullptr : context_.api.device(id);
    if (id != bridge_id && !device) {
        published_.erase(id);
        delete_old_topics(old_note, Json());
        return {};
    }
    if (device && (device->status == service::DeviceStatus::connecting ||
                   (!device->description && !old_note.is_null()))) {
        return old_note;
    }
    // The other product forgets the user's settings of whatever is withdrawn. So nothing is
    // announced or deleted on a guess.
    const bool is_guess = device && (!device->description || device->provisional);
    std::optional<Announcement> announcement;
    if (extension_ != nullptr && !is_guess) {
        announcement = extension_->announce(device.get(), old_note);
    }
    Json retained = Json::array();
    Json note;
    if (announcement) {
        retained.push_back(announcement->topic);
        note = std::move(announcement->note);
    }
    if (device) {
        add_retained_topics(retained, *device);
    }
    note.set("topics", std::move(retained));
    if (is_guess && extension_ != nullptr && !old_note.is_null()) {
        note = old_note;
    }

    auto& published = published_[id];
    delete_old_topics(old_note, note);
    if (device) {
        publish_if_changed(topics_.of(id, "info"), service::info_json(*device).dump(),
                           published.info);
    }
    if (announcement) {
        published.announcement_topic = announcement->topic;
        if (!announcement->removal.empty()) {
            publish_if_changed(announcement->topic, std::move(announcement->removal),
                               published.announcement);
        }
        publish_if_changed(std::move(announcement->topic), std::move(announcement->payload),
                           published.announcement);
    }
    return note;
}

/// The note is saved only when the broker has answered all the messages in `ready_`.
void InfoPublisher::watch_results(const std::string& id, const Json& old_note, Json note) {
    struct Batch {
        std::size_t unanswered;
        std::optional<Json> changed_note;
        Duration time_to_effect;
        SendResult worst = SendResult::acknowledged;
    };
    const bool changed = note != old_note;
    const auto batch =
        std::make_shared<Batch>(Batch{std::max<std::size_t>(ready_.size(), 1),
                                      changed ? std::optional(std::move(note)) : std::nullopt,
                                      changed ? time_to_subscribe : Duration::zero()});
    const auto done = connection_.guard([this, id, batch](SendResult result) {
        batch->worst = std::max(batch->worst, result);
        if (--batch->unanswered > 0 || batch->worst == SendResult::lost) {
            return;
        }
        if (const auto found = in_effect_at_.find(id); found != in_effect_at_.end()) {
            found->second = context_.loop.now() + batch->time_to_effect;
        }
        if (batch->worst != SendResult::acknowledged) {
            published_.erase(id);
            skipped_.insert(id);
        }
        if (batch->worst == SendResult::deferred) {
            update(id);
        } else if (batch->changed_note && batch->worst != SendResult::set_aside) {
            context_.store.commit({.notes = {{id, note_key_, *batch->changed_note}}});
        }
    });
    for (Message& message : ready_) {
        message.done = done;
    }
    if (ready_.empty()) {
        done(SendResult::acknowledged);
    }
}

void InfoPublisher::add_retained_topics(Json& topics, const service::DeviceView& device) const {
    topics.push_back(topics_.of(device.id, "status")).push_back(topics_.of(device.id, "info"));
    if (context_.settings.retain) {
        for (const auto& polled : device.polled) {
            const auto& group = device.description->groups[polled.group];
            topics.push_back(topics_.of(device.id, "state", group.name));
        }
    }
}

void InfoPublisher::delete_old_topics(const Json& old_note, const Json& note) {
    const auto kept = topics_in(note);
    for (const auto& topic : topics_in(old_note)) {
        if (topic.is_text() && std::ranges::find(kept, topic) == kept.end()) {
            ready_.push_back({.topic = topic.text(), .retain = true});
        }
    }
}

void InfoPublisher::publish_if_changed(std::string topic, std::string payload,
                                       std::size_t& published) {
    const auto hash = std::hash<std::string>()(payload);
    if (std::exchange(published, hash) != hash) {
        ready_.push_back(
            {.topic = std::move(topic), .payload = std::move(payload), .retain = true});
    }
}

} // namespace busbar::mqtt
