#pragma once

#include "delivery/reading_queue.hpp"
#include "delivery/scoped_api.hpp"
#include "mqtt/client/message_sender.hpp"
#include "mqtt/settings.hpp"

namespace busbar::mqtt {

/// What a destination gives its format. All of it outlives the format.
struct FormatContext {
    async::EventLoop loop;
    const Settings& settings;
    delivery::ScopedApi& api; ///< It shows only the devices and points of the destination.
    store::Store& store;
    MessageSender& sender;
    // The format adds these queues and its own sources to the sender, and so sets their priority.
    delivery::MessageSource& outbox;
    delivery::ReadingQueue& readings;
    delivery::MessageSource& backlog;

    /// The service treats all clients of the broker as one caller.
    service::Caller caller() const {
        return {settings.id, "mqtt", settings.access, api.device_ids()};
    }
    /// The key of a note in the store that belongs to this destination alone.
    std::string note_key(const std::string& name) const {
        return settings.id == main_destination ? name : settings.id + '/' + name;
    }
};

/// The topics and payloads of one destination, with their state. The Asio thread only.
class Format {
public:
    virtual ~Format() = default;

    virtual Message will() const = 0;
    /// For ConnectOptions. The function may outlive the format.
    virtual SessionWill session_will() const { return {}; }
    virtual std::vector<Subscription> subscriptions() const = 0;

    // A queue of the context calls these from its `send_next`. A record may become any number of
    // messages. `done` is called once, with the result for the whole record.
    virtual void send(const service::Reading& reading, delivery::SendHandler done) = 0;
    virtual void send(store::SpooledState state, delivery::SendHandler done) = 0;
    virtual void send(const Event& event, delivery::SendHandler done) = 0;
    /// False while the receiver could not make sense of the event yet. That lasts seconds at most.
    virtual bool is_ready_for(const Event& event) = 0;
    /// False while another message must go ahead of this state.
    virtual bool prepare_for(const store::SpooledState& /*state*/) { return true; }
    /// Why nothing is sent although the broker is connected; usually empty.
    virtual std::string problem() const { return {}; }

    /// For ConnectOptions. The function may outlive the format.
    virtual std::function<Importance(const ReceivedMessage&)> importance() const = 0;
    /// Acts on a message from a subscription, such as a command.
    virtual void on_message(const ReceivedMessage& message) = 0;
    /// The device is new, or its status or description has changed.
    virtual void on_device(const service::DeviceView& device) = 0;
    virtual void on_device_removed(const std::string& id) = 0;
    /// A reload was accepted or refused.
    virtual void on_config_status() {}

    /// Queues the last messages before a clean disconnect.
    virtual void sign_off() = 0;
    /// Waits until no task of the format is running, so that it can be destroyed.
    virtual Task<> wait_until_idle() = 0;
};

} // namespace busbar::mqtt
