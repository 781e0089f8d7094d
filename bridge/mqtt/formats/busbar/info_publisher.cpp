#include "mqtt/formats/busbar/info_publisher.hpp"

#include <algorithm>

namespace busbar::mqtt {
namespace {

/// The bridge's own note has the empty id, which no device can have.
const std::string bridge_id;
constexpr int notes_per_fetch = 16;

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
      note_key_("mqtt:" + topics.root()), pause_(context.loop, [this] { context_.sender.wake(); }) {
}

void InfoPublisher::update(const std::string& device) {
    due_.insert(device);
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
}

bool InfoPublisher::busy() const {
    return !due_.empty() || fetching_ > 0 || !fetched_.empty() || !ready_.empty();
}

bool InfoPublisher::send_next() {
    if (fetched_.empty() && fetching_ == 0) {
        fetch_notes();
    }
    if (ready_.empty() && !fetched_.empty() && !pause_.running()) {
        const Instant began = context_.loop.now();
        prepare(fetched_.front().device, fetched_.front().value);
        fetched_.pop_front();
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

void InfoPublisher::fetch_notes() {
    for (; fetching_ < notes_per_fetch && !due_.empty(); ++fetching_) {
        const auto device = std::move(due_.extract(due_.begin()).value());
        context_.store.note(device, note_key_)
            .then(connection_.guard([this, device](const auto& pending) {
                --fetching_;
                fetched_.push_back({.device = device, .value = value_or_empty(pending)});
                context_.sender.wake();
            }));
    }
}

void InfoPublisher::prepare(const std::string& id, const Json& old_note) {
    const auto device = id == bridge_id ? nullptr : context_.api.device(id);
    if (id != bridge_id && !device) {
        published_.erase(id);
        delete_old_topics(old_note, Json());
        save_after_deletions(id, old_note, Json());
        return;
    }
    // The model and firmware are not certain until the device answers, so nothing is deleted yet.
    if (device && (device->status == service::DeviceStatus::connecting ||
                   (!device->description && !old_note.is_null()))) {
        return;
    }
    auto announcement =
        extension_ != nullptr ? extension_->announce(device.get(), old_note) : std::nullopt;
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

    auto& published = published_[id];
    delete_old_topics(old_note, note);
    if (announcement && !announcement->removal.empty()) {
        ready_.push_back({.topic = announcement->topic,
                          .payload = std::move(announcement->removal),
                          .retain = true});
        published.announcement = 0;
    }
    save_after_deletions(id, old_note, std::move(note));

    if (device) {
        publish_if_changed(topics_.of(id, "info"), service::info_json(*device).dump(),
                           published.info);
    }
    if (announcement) {
        publish_if_changed(std::move(announcement->topic), std::move(announcement->payload),
                           published.announcement);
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

/// `ready_` must hold the device's deletions and nothing else.
void InfoPublisher::save_after_deletions(const std::string& id, const Json& old_note, Json note) {
    if (note == old_note) {
        return;
    }
    auto save = [this, saved = store::Note{id, note_key_, std::move(note)}](SendResult result) {
        if (result == SendResult::acknowledged) {
            context_.store.commit({.notes = {saved}});
        }
    };
    if (ready_.empty()) {
        save(SendResult::acknowledged);
    } else {
        ready_.back().done = std::move(save); // The broker acknowledges in order.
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
