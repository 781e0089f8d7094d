#pragma once

#include <deque>
#include <map>
#include <set>

#include "delivery/sender.hpp"
#include "mqtt/formats/home_assistant/discovery.hpp"
#include "service/api.hpp"
#include "store/store.hpp"
#include "support/async/timer.hpp"

namespace busbar::mqtt {

/// Publishes each device's `info` and discovery, one device at a time, and withdraws what the
/// config no longer has. A note in the store says what is retained on the broker for each device:
/// `{"topics": […], "components": {key: platform}}`. The Asio thread only.
class InfoPublisher final : public MessageSource {
public:
    InfoPublisher(async::EventLoop loop, const Settings& settings, const Topics& topics,
                  const service::Api& api, store::Store& store, Sender& sender);

    /// The device is new, changed or gone.
    void review(const std::string& device);
    /// Home Assistant has started, and wants to hear of every device.
    void repeat_discovery();

    std::optional<Message> next() override;
    bool busy() const override;
    void on_opened() override;
    void on_closed() override;

private:
    struct Noted {
        std::string device;
        Json note;
    };

    /// Hashes of what this connection has carried, so that a change of status costs no bytes.
    struct Carried {
        std::size_t info = 0;
        std::size_t discovery = 0;
    };

    void review_all();
    void fetch_notes();
    void announce(const std::string& id, const Json& old_note);
    Json new_note(const service::DeviceView* device, const Json& discovery) const;
    void withdraw_then_note(const std::string& id, const Json& old_note, Json note,
                            const Json& discovery);
    void publish_if_new(std::string topic, std::string payload, std::size_t& carried);

    const Settings& settings_;
    const Topics& topics_;
    const service::Api& api_;
    store::Store& store_;
    Sender& sender_;
    home_assistant::Discovery discovery_;
    std::string note_key_;

    std::set<std::string> due_;
    int fetching_ = 0;
    std::deque<Noted> noted_;
    std::deque<Message> ready_;
    std::map<std::string, Carried> carried_;
    async::Timer pause_;
    async::Lifetime connection_;
};

} // namespace busbar::mqtt
