#pragma once

#include <deque>
#include <map>
#include <set>

#include "mqtt/formats/busbar/format_extension.hpp"
#include "mqtt/formats/busbar/topics.hpp"
#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// Publishes each device's `info` and the extension's announcement, one device at a time. It also
/// deletes the retained messages that the config no longer has. For that, the store has a note for
/// each device: `{"topics": […]}` with its retained topics, and the extension's own members.
class InfoPublisher final : public delivery::MessageSource {
public:
    /// The extension may be null.
    InfoPublisher(const FormatContext& context, const Topics& topics,
                  const FormatExtension* extension);

    /// The device is new, has changed or has been removed.
    void update(const std::string& device);
    void repeat_announcements();
    /// Another client has deleted the retained message on this topic.
    void on_cleared(const std::string& topic);
    /// Whether an event of the device should wait for its announcement, which then goes first.
    bool delays_events_of(const std::string& device);

    bool send_next() override;
    bool busy() const override;
    void on_connected() override;
    void on_disconnected() override;
    void on_retry() override;

private:
    /// What this connection has published already. A change of status thus publishes nothing here.
    struct PublishedHashes {
        std::size_t info = 0;
        std::size_t announcement = 0;
        std::string announcement_topic;
    };

    void update_all();
    void fetch_note(const std::string& device, bool urgent);
    void watch_results(const std::string& id, const Json& old_note, Json note);
    /// Fills `ready_`, and returns the device's new note.
    Json prepare(const std::string& id, const Json& old_note);
    void add_retained_topics(Json& topics, const service::DeviceView& device) const;
    void delete_old_topics(const Json& old_note, const Json& note);
    void publish_if_changed(std::string topic, std::string payload, std::size_t& published);

    const FormatContext& context_;
    const Topics& topics_;
    const FormatExtension* extension_;
    std::string note_key_;

    std::set<std::string> due_;
    int fetching_ = 0;
    std::deque<store::Note> fetched_;
    std::deque<Message> ready_; ///< The messages of one device.
    std::map<std::string, PublishedHashes> published_;
    std::set<std::string> skipped_;
    /// The devices whose announcement is on its way, with the time from which it is in effect.
    std::map<std::string, Instant> in_effect_at_;
    std::optional<Instant> delaying_since_;
    async::Timer pause_;
    async::Lifetime connection_;
};

} // namespace busbar::mqtt
