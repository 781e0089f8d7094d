#pragma once

#include "mqtt/formats/format.hpp"
#include "mqtt/formats/thingsboard/messages.hpp"
#include "mqtt/formats/thingsboard/rate_limit.hpp"

namespace busbar::mqtt::thingsboard {

/// Asks ThingsBoard for its limits on each connection, and says when a message keeps to them.
/// ThingsBoard closes the connection of a client that passes a limit.
class SessionLimits final : public delivery::MessageSource {
public:
    static constexpr const char* answer_filter = "v1/devices/me/rpc/response/+";

    explicit SessionLimits(const FormatContext& context) : context_(context) {}

    void on_answer(const ReceivedMessage& message);

    /// No message is made before this time, because the first answer may be on its way.
    Instant known_at() const { return known_at_; }
    MessageLimits message_limits() const;
    Instant ready_at(const Outgoing& outgoing) const;
    void spend(const Outgoing& outgoing);

    bool send_next() override;
    bool busy() const override { return must_ask_; }
    void on_connected() override;

private:
    struct Rates {
        RateLimit messages;
        RateLimit telemetry_messages;
        RateLimit data_points;

        /// A limit that stays the same remembers what has been spent. Returns whether any changed.
        bool update(const Json& limits);
    };

    const FormatContext& context_;
    Rates of_devices_;
    Rates of_gateway_;
    std::size_t packet_bytes_ = 65'536; ///< ThingsBoard's default.
    Instant known_at_{};
    bool must_ask_ = false;
    bool answered_ = false;
};

} // namespace busbar::mqtt::thingsboard
