#include "mqtt/formats/busbar/info_publisher.hpp"

#include <algorithm>

namespace busbar::mqtt {
namespace {

/// The bridge's own discovery goes under this id, which no device can have.
const std::string the_bridge;
constexpr int notes_at_once = 16;

template <typename T>
T value_or_empty(const store::Pending<T>& answer) {
    try {
        return answer.get();
    } catch (const Error&) {
        return {}; // Without the store nothing can be withdrawn, but all can be announced.
    }
}

Json::Array topics_in(const Json& note) {
    return note["topics"].is_array() ? note["topics"].items() : Json::Array();
}

/// The components that the old note has and the new one lacks, or has on another platform.
Json lost_components(const Json& old_note, const Json& note) {
    Json lost = Json::object();
    if (old_note["components"].is_object()) {
        for (const auto& [key, platform] : old_note["components"].members()) {
            if (note["components"][key] != platform) {
                lost.add(key, platform);
            }
        }
    }
    return lost;
}

} // namespace

InfoPublisher::InfoPublisher(async::EventLoop loop, const Settings& settings, const Topics& topics,
                             const service::Api& api, store::Store& store, Sender& sender)
    : settings_(settings), topics_(topics), api_(api), store_(store), sender_(sender),
      discovery_(topics, settings.access),
      // A cloned image that is then renamed must not withdraw the original's topics.
      note_key_("mqtt:" + topics.root()), pause_(loop, [this] { sender_.wake(); }) {}

void InfoPublisher::review(const std::string& device) {
    due_.insert(device);
    sender_.wake();
}

void InfoPublisher::review_all() {
    review(the_bridge);
    for (const auto& device : api_.devices()) {
        review(device->id);
    }
}

void InfoPublisher::repeat_discovery() {
    for (auto& [device, carried] : carried_) {
        carried.discovery = 0;
    }
    review_all();
}

void InfoPublisher::on_opened() {
    review_all();
    store_.noted_devices(note_key_).then(connection_.guard([this](const auto& answer) {
        for (const auto& device : value_or_empty(answer)) {
            if (device != the_bridge && !api_.device(device)) {
                review(device);
            }
        }
    }));
}

void InfoPublisher::on_closed() {
    connection_.renew();
    fetching_ = 0;
    noted_.clear();
    ready_.clear();
    carried_.clear();
}

bool InfoPublisher::busy() const {
    return !due_.empty() || fetching_ > 0 || !noted_.empty() || !ready_.empty();
}

std::optional<Message> InfoPublisher::next() {
    if (noted_.empty() && fetching_ == 0) {
        fetch_notes();
    }
    if (ready_.empty() && !noted_.empty() && !pause_.running()) {
        const auto began = SteadyClock::now();
        announce(noted_.front().device, noted_.front().note);
        noted_.pop_front();
        // Resting twice as long as that took leaves most of the thread to the polls.
        pause_.start(2 * (SteadyClock::now() - began));
    }
    if (ready_.empty()) {
        return std::nullopt;
    }
    auto message = std::move(ready_.front());
    ready_.pop_front();
    return message;
}

void InfoPublisher::fetch_notes() {
    for (; fetching_ < notes_at_once && !due_.empty(); ++fetching_) {
        const auto device = std::move(due_.extract(due_.begin()).value());
        store_.note(device, note_key_).then(connection_.guard([this, device](const auto& answer) {
            --fetching_;
            noted_.push_back({device, value_or_empty(answer)});
            sender_.wake();
        }));
    }
}

void InfoPublisher::announce(const std::string& id, const Json& old_note) {
    const auto device = id == the_bridge ? nullptr : api_.device(id);
    if (id != the_bridge && !device) {
        carried_.erase(id);
        withdraw_then_note(id, old_note, Json(), Json());
        return;
    }
    // Until a unit answers, its model or firmware is a guess. Home Assistant forgets the user's
    // settings of an entity that is withdrawn, so none is withdrawn on a guess.
    if (device && (device->status == service::DeviceStatus::connecting ||
                   (!device->description && !old_note.is_null()))) {
        return;
    }
    Json discovery;
    if (settings_.home_assistant && (!device || device->description)) {
        discovery = device ? discovery_.of_device(*device) : discovery_.of_bridge();
    }
    auto note = new_note(device.get(), discovery);
    if (device && device->status != service::DeviceStatus::online && !discovery.is_null()) {
        Json components = note["components"];
        const Json lost = lost_components(old_note, note);
        for (const auto& [key, platform] : lost.members()) {
            components.set(key, platform);
        }
        note.set("components", std::move(components));
    }
    withdraw_then_note(id, old_note, std::move(note), discovery);

    if (device) {
        publish_if_new(topics_.of(id, "info"), service::info_json(*device).dump(),
                       carried_[id].info);
    }
    if (!discovery.is_null()) {
        publish_if_new(discovery_.topic(id), discovery.dump(), carried_[id].discovery);
    }
}

Json InfoPublisher::new_note(const service::DeviceView* device, const Json& discovery) const {
    Json retained = Json::array();
    if (!discovery.is_null()) {
        retained.push_back(discovery_.topic(device != nullptr ? device->id : the_bridge));
    }
    if (device != nullptr) {
        retained.push_back(topics_.of(device->id, "status"));
        retained.push_back(topics_.of(device->id, "info"));
        for (const auto& polled : device->polled) {
            if (settings_.retain) {
                const auto& group = device->description->groups[polled.group];
                retained.push_back(topics_.of(device->id, "state", group.name));
            }
        }
    }
    return Json::object(
        {{"topics", retained}, {"components", home_assistant::platforms(discovery)}});
}

void InfoPublisher::withdraw_then_note(const std::string& id, const Json& old_note, Json note,
                                       const Json& discovery) {
    const auto queued_before = ready_.size();
    const auto kept = topics_in(note);
    for (const auto& topic : topics_in(old_note)) {
        if (topic.is_text() && std::ranges::find(kept, topic) == kept.end()) {
            ready_.push_back({.topic = topic.text(), .retain = true});
        }
    }
    if (const auto lost = lost_components(old_note, note);
        !discovery.is_null() && !lost.members().empty()) {
        ready_.push_back({.topic = discovery_.topic(id),
                          .payload = home_assistant::removing(discovery, lost).dump(),
                          .retain = true});
        carried_[id].discovery = 0;
    }
    if (note == old_note) {
        return;
    }
    auto save = [this, noted = store::Note{id, note_key_, std::move(note)}](SendResult delivery) {
        if (delivery == SendResult::acknowledged) {
            store_.commit({.notes = {noted}});
        }
    };
    if (ready_.size() == queued_before) {
        save(SendResult::acknowledged);
    } else {
        ready_.back().done = std::move(save); // The broker acknowledges in order.
    }
}

void InfoPublisher::publish_if_new(std::string topic, std::string payload, std::size_t& carried) {
    const auto hash = std::hash<std::string>()(payload);
    if (std::exchange(carried, hash) != hash) {
        ready_.push_back(
            {.topic = std::move(topic), .payload = std::move(payload), .retain = true});
    }
}

} // namespace busbar::mqtt
