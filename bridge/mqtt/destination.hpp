#pragma once

#include <memory>
#include <set>

#include "delivery/destination.hpp"
#include "delivery/scoped_api.hpp"
#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// One broker that Busbar serves: a client, a format and the queues. The Api and the store must
/// outlive it.
class Destination final : public delivery::Destination, private ClientListener {
public:
    Destination(async::EventLoop loop, Settings settings, std::unique_ptr<BrokerClient> client,
                service::Api& api, store::Store& store);

    void start() override;
    /// If the service keeps running, as in a reload, it also waits for the requests in progress.
    Task<> stop() override;
    service::DestinationStatus status() const override;
    void on_config_status() override { format_->on_config_status(); }

    void on_device(const service::DevicePtr& device) override;
    void on_device_removed(const std::string& id) override;
    void on_reading(const service::ReadingPtr& reading) override;
    void on_event(const Event& /*event*/) override { outbox_.notify(); }

private:
    void on_connected(BrokerLimits limits) override { sender_.on_connected(limits); }
    void on_disconnected() override { sender_.on_disconnected(); }
    void on_problem(std::string problem) override { problem_ = std::move(problem); }
    void on_message(ReceivedMessage message) override { format_->on_message(message); }
    void on_result(SendId id, SendResult result) override { sender_.on_result(id, result); }

    template <typename Record>
    delivery::RecordSink<Record> sink();
    bool wants(const std::string& device) const {
        return device.empty() || settings_.selection.has_device(device);
    }
    std::optional<Event> selected(Event event) const { return api_.narrowed(std::move(event)); }
    std::optional<store::SpooledState> selected(store::SpooledState state) const {
        return wants(state.device) ? std::optional(std::move(state)) : std::nullopt;
    }
    bool is_ready_for(const Event& event) { return format_->is_ready_for(event); }
    bool is_ready_for(const store::SpooledState& state);
    void update(const service::DeviceView& device);
    void set_commandable(const std::string& device, bool commandable);

    async::EventLoop loop_;
    const Settings settings_;
    delivery::ScopedApi api_;
    std::unique_ptr<BrokerClient> client_;
    MessageSender sender_;
    delivery::OutboxCursor outbox_;
    delivery::SpoolCursor backlog_;
    delivery::Spooler spooler_;
    delivery::ReadingQueue readings_;
    std::unique_ptr<Format> format_;
    std::string problem_ = "it has not connected yet";
    std::set<std::string> commandable_;
    std::optional<Instant> backlog_held_since_;
};

} // namespace busbar::mqtt
