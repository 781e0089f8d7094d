#include "mqtt/formats/thingsboard/session_limits.hpp"

#include <algorithm>
#include <utility>

#include "support/log.hpp"

namespace busbar::mqtt::thingsboard {
namespace {

constexpr Duration longest_wait_for_limits = std::chrono::seconds(5);
/// ThingsBoard answers right behind its acknowledgement. An older version does not answer at all.
constexpr Duration wait_after_acknowledgement = std::chrono::milliseconds(250);
/// ThingsBoard's limit for a payload includes the topic and the header.
constexpr std::size_t bytes_around_a_payload = 64;
constexpr std::int64_t least_packet_bytes = 256;

bool update_limit(RateLimit& limit, const Json& json) {
    std::string written = json.is_text() ? json.text() : "";
    if (written == limit.text()) {
        return false;
    }
    limit = RateLimit(std::move(written));
    return true;
}

Json answer_in(const ReceivedMessage& message) {
    try {
        return Json::parse(message.payload);
    } catch (const Error&) {
        return {};
    }
}

} // namespace

bool SessionLimits::Rates::update(const Json& limits) {
    bool changed = update_limit(messages, limits["messages"]);
    changed |= update_limit(telemetry_messages, limits["telemetryMessages"]);
    changed |= update_limit(data_points, limits["telemetryDataPoints"]);
    return changed;
}

void SessionLimits::on_connected() {
    must_ask_ = true;
    if (!answered_) {
        known_at_ = context_.loop.now() + longest_wait_for_limits;
    }
}

bool SessionLimits::send_next() {
    if (!std::exchange(must_ask_, false)) {
        return false;
    }
    const Json request = Json::object({{"method", "getSessionLimits"}, {"params", Json::object()}});
    context_.sender.send(
        {.topic = "v1/devices/me/rpc/request/1", .payload = request.dump(), .done = [this](auto) {
             known_at_ = std::min(known_at_, context_.loop.now() + wait_after_acknowledgement);
         }});
    return true;
}

void SessionLimits::on_answer(const ReceivedMessage& message) {
    const Json answer = answer_in(message);
    const Json& own = answer["rateLimits"];
    const Json& devices = answer["gatewayRateLimits"];
    if (!own.is_object() && !devices.is_object()) {
        return;
    }
    if (!std::exchange(answered_, true) && !devices.is_object()) {
        log::warning("{}: ThingsBoard does not treat this login as a gateway; turn on 'Is gateway' "
                     "for the device that the access token belongs to",
                     context_.settings.id);
    }
    of_gateway_.update(own);
    if (const Json& rates = devices.is_object() ? devices : own; of_devices_.update(rates)) {
        log::info("{}: keeping to ThingsBoard's rate limits: {:.300}", context_.settings.id,
                  rates.dump());
    }
    if (const Json& size = answer["maxPayloadSize"];
        size.is_number() && size.number() >= least_packet_bytes) {
        const Decimal bytes = std::min(size.number(), Decimal(ReceivedMessage::max_payload));
        packet_bytes_ = static_cast<std::size_t>(*bytes.rounded(0).to_integer());
    }
    known_at_ = {};
    context_.sender.wake();
}

MessageLimits SessionLimits::message_limits() const {
    const std::size_t packet_bytes = std::min(packet_bytes_, context_.sender.payload_limit({}));
    return {.bytes = packet_bytes - std::min(packet_bytes, bytes_around_a_payload),
            .data_points = of_devices_.data_points.largest_amount()};
}

Instant SessionLimits::ready_at(const Outgoing& outgoing) const {
    const Rates& rates = outgoing.of_gateway ? of_gateway_ : of_devices_;
    if (outgoing.data_points == 0) {
        return rates.messages.ready_at(1);
    }
    return std::max({rates.messages.ready_at(1), rates.telemetry_messages.ready_at(1),
                     rates.data_points.ready_at(outgoing.data_points)});
}

void SessionLimits::spend(const Outgoing& outgoing) {
    Rates& rates = outgoing.of_gateway ? of_gateway_ : of_devices_;
    const Instant now = context_.loop.now();
    rates.messages.spend(1, now);
    if (outgoing.data_points > 0) {
        rates.telemetry_messages.spend(1, now);
        rates.data_points.spend(outgoing.data_points, now);
    }
}

} // namespace busbar::mqtt::thingsboard
