#pragma once

#include "mqtt/formats/busbar/topics.hpp"
#include "mqtt/formats/format.hpp"
#include "support/async/signal.hpp"

namespace busbar::mqtt {

Duration health_period(const Settings& settings);

/// Publishes the bridge's `health` at the start of each connection, and then periodically.
class HealthPublisher final : public delivery::MessageSource {
public:
    HealthPublisher(const FormatContext& context, const Topics& topics)
        : context_(context), topics_(topics), collected_(context.loop) {}

    /// Publishes now, and starts the period again.
    void refresh();
    /// A collection in progress refers to this object, so wait before destroying it.
    Task<> wait_until_idle();

    bool send_next() override;
    bool busy() const override { return !payload_.empty(); }
    void on_connected() override { refresh(); }
    void on_disconnected() override;

private:
    Task<> collect();

    const FormatContext& context_;
    const Topics& topics_;
    std::string payload_;
    bool collecting_ = false;
    async::Signal collected_;
    async::Timer period_{context_.loop, [this] { refresh(); }};
};

} // namespace busbar::mqtt
