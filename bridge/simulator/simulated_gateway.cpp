#include "simulator/simulated_gateway.hpp"

#include <array>

#include <fmt/core.h>

#include "modbus/link.hpp"
#include "model/error.hpp"
#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {
namespace {

using modbus::Bytes;
using modbus::Link;

/// From the range that RFC 7042 keeps for documentation.
constexpr std::array<std::uint8_t, 6> mac_address{0x00, 0x00, 0x5E, 0x00, 0x53, 0x01};
constexpr std::int64_t not_fixed = -1;

Duration gateway_duration(DeviceOptions& options, const std::string& key) {
    const std::optional<Duration> duration = parse_duration(options.text(key, "0s"));
    if (!duration || *duration > std::chrono::minutes(1)) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("'{}' must be a duration of up to 60s, such as 500ms", key));
    }
    return *duration;
}

/// The fields of a Modbus TCP header that a converter gets wrong.
struct HeaderFlaws {
    std::int64_t transaction_id;
    std::int64_t unit_id;
    std::int64_t length;
    bool short_exceptions;

    bool any() const {
        return std::max({transaction_id, unit_id, length}) != not_fixed || short_exceptions;
    }

    void operator()(Bytes& frame) const {
        const auto fix = [&frame](std::size_t offset, std::int64_t byte) {
            frame[offset] = byte < 0 ? frame[offset] : static_cast<std::uint8_t>(byte);
        };
        fix(0, transaction_id >> 8);
        fix(1, transaction_id);
        fix(5, short_exceptions && frame[7] > modbus::function::exception_flag ? 2 : length);
        fix(6, unit_id);
    }
};

Task<> greet(Link& link, bool sends_mac, Duration deaf_time) {
    if (sends_mac) {
        link.send(mac_address);
    }
    co_await sleep_until(link, link.now() + deaf_time);
    link.received().bytes.clear();
}

Task<> send_in_halves(Link& link, Bytes frame, Duration pause, bool closes) {
    const std::size_t half = pause > Duration() ? frame.size() / 2 : 0;
    link.send(modbus::ByteView(frame).first(half));
    co_await sleep_until(link, link.now() + pause);
    link.send(modbus::ByteView(frame).subspan(half));
    if (closes) {
        link.close();
    }
}

} // namespace

SimulatedGateway::SimulatedGateway(async::EventLoop loop, std::string_view options,
                                   modbus::Framing framing, modbus::ClientRequestHandler devices)
    : loop_(loop), devices_(std::move(devices)) {
    DeviceOptions given(options);
    timeout_ = gateway_duration(given, "timeout");
    silent_ = given.boolean("silent", false);
    delay_ = gateway_duration(given, "delay");
    extra_register_ = given.boolean("extra_register", false);
    server_options_.max_clients = static_cast<std::size_t>(given.integer(
        "connections", static_cast<std::int64_t>(server_options_.max_clients), 1, 20'000));
    server_options_.on_connect = [mac = given.boolean("mac", false),
                                  deaf = gateway_duration(given, "deaf")](Link& link) {
        return greet(link, mac, deaf);
    };
    server_options_.send_reply = [pause = gateway_duration(given, "pause"),
                                  closes = given.boolean("close", false)](Link& link, Bytes frame) {
        return send_in_halves(link, std::move(frame), pause, closes);
    };
    const HeaderFlaws flaws{.transaction_id = given.integer("transaction_id", not_fixed, 0, 0xFFFF),
                            .unit_id = given.integer("unit_id", not_fixed, 0, 255),
                            .length = given.integer("length", not_fixed, 0, 255),
                            .short_exceptions = given.boolean("short_exceptions", false)};
    given.reject_unknown();
    if (flaws.any() && framing != modbus::Framing::mbap) {
        throw Error(ErrorCode::bad_argument, "only Modbus TCP has a header that can be wrong");
    }
    if (flaws.any()) {
        server_options_.alter_reply = flaws;
    }
}

modbus::ServerOptions SimulatedGateway::server_options() const {
    return server_options_;
}

Task<std::optional<modbus::Pdu>> SimulatedGateway::answer(modbus::ClientRequest request) {
    const std::uint8_t function = request.pdu.front();
    const async::Lock::Claim claim(serial_line_);
    co_await claim.wait(Instant::max());
    std::optional<modbus::Pdu> reply = co_await devices_(std::move(request));
    co_await loop_.sleep(reply ? delay_ : timeout_);
    if (!reply && timeout_ > Duration() && !silent_) {
        reply = modbus::exception_reply(function, modbus::exception::gateway_no_answer);
    } else if (reply && extra_register_ && reply->size() < modbus::max_pdu_size - 1 &&
               modbus::reply_shape(reply->front()) == modbus::ReplyShape::counted) {
        reply->insert(reply->end(), {0, 0});
        reply->at(1) += 2;
    }
    co_return reply;
}

} // namespace busbar::simulator
