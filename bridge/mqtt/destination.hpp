#pragma once

#include <memory>
#include <set>

#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// One broker that Busbar serves: a client, a format and the queues. The Asio thread only.
///
/// To change the settings, stop it and make another. The Api and the store must outlive it.
class Destination final : public service::Observer, private ClientListener {
public:
    Destination(async::EventLoop loop, Settings settings, std::unique_ptr<BrokerClient> client,
                service::Api& api, store::Store& store);

    /// Takes the present devices and readings from the Api, and connects in the background.
    void start();
    /// Sends what is waiting, signs off and disconnects, within 2 s whatever the broker does.
    /// Call it after the service has stopped, so that the last results and events are sent.
    /// If the service keeps running, as in a reload, it also waits for the requests in progress.
    Task<> stop();

    void on_device(const service::DevicePtr& device) override;
    void on_device_removed(const std::string& id) override;
    void on_reading(const service::ReadingPtr& reading) override { readings_.add(reading); }
    void on_event(const Event& /*event*/) override { outbox_.notify(); }

private:
    void on_connected(BrokerLimits limits) override { sender_.on_connected(limits); }
    void on_disconnected() override { sender_.on_disconnected(); }
    void on_message(ReceivedMessage message) override { format_->on_message(message); }
    void on_result(SendId id, SendResult result) override { sender_.on_result(id, result); }

    template <typename Record>
    delivery::RecordSink<Record> sink();
    bool is_ready_for(const Event& event) { return format_->is_ready_for(event); }
    bool is_ready_for(const store::SpooledState& state);
    void set_commandable(const std::string& device, bool commandable);

    async::EventLoop loop_;
    const Settings settings_;
    service::Api& api_;
    std::unique_ptr<BrokerClient> client_;
    MessageSender sender_;
    delivery::OutboxCursor outbox_;
    delivery::SpoolCursor backlog_;
    delivery::Spooler spooler_;
    delivery::ReadingQueue readings_;
    std::unique_ptr<Format> format_;
    std::set<std::string> commandable_;
    std::optional<Instant> backlog_held_since_;
};

} // namespace busbar::mqtt
