#include "service/fleet/sessions.hpp"

#include <algorithm>

#include "modbus/pdu.hpp"
#include "store/store.hpp"

namespace busbar::service {
namespace {

Task<modbus::Reply> not_sent(const char* cause) {
    modbus::Reply reply{.outcome = modbus::Outcome::not_sent, .cause = cause};
    co_return reply;
}

} // namespace

bool has_data(const modbus::Reply& reply) {
    constexpr std::size_t header_size = 2; // The function, and the byte count.
    if (reply.pdu.size() <= header_size ||
        modbus::reply_shape(reply.pdu.front()) != modbus::ReplyShape::counted) {
        return false;
    }
    const auto data = modbus::ByteView(reply.pdu).subspan(header_size);
    const auto is_only = [&](std::uint8_t filler) {
        return std::ranges::all_of(data, [=](std::uint8_t byte) { return byte == filler; });
    };
    return !is_only(0) && !is_only(0xFF);
}

DeviceSession::DeviceSession(Device& device) : device_(device) {
    if (device.adapter()) {
        set_gap(device.adapter()->gap());
    }
}

Task<modbus::Reply> DeviceSession::send(modbus::Request request, bus::Scheduling scheduling) {
    if (device_.retired() && now() >= device_.cutoff()) {
        return not_sent(retired_message);
    }
    const auto unit_id = static_cast<std::uint8_t>(device_.settings().unit_id);
    return device_.bus().arbiter().exchange(unit_id, std::move(request), std::move(scheduling));
}

Task<> DeviceSession::pause(Duration duration) {
    const Instant end = now() + duration;
    const auto past_cutoff = [this, end] { return device_.cutoff() < end; };
    const bool cut_short = co_await device_.changed().until(past_cutoff, end);
    if (cut_short) {
        throw Error(ErrorCode::offline, retired_message);
    }
}

void DeviceSession::step(std::string /*what*/, std::int64_t /*done*/, std::int64_t /*total*/) {
    // Only a job reports progress.
}

Task<> DeviceSession::add_row(Json /*row*/) {
    throw Error(ErrorCode::internal, "only a job has rows");
}

Instant DeviceSession::now() const {
    return device_.loop().now();
}

DeviceTime DeviceSession::wall_clock() const {
    return device_.settings().time_zone.to_local(
        std::chrono::round<std::chrono::seconds>(device_.loop().wall_time()));
}

DeviceTime DeviceSession::trusted_wall_clock() const {
    device_.context().clock.require_trust(ErrorCode::wrong_state, "setting a device's clock");
    return wall_clock();
}

bool DeviceSession::ascii() const {
    return device_.bus().settings().endpoint.framing == modbus::Framing::ascii;
}

Task<Json> DeviceSession::recall(std::string key) {
    return device_.context().store.note(device_.id(), std::move(key)).wait(store::read_timeout);
}

Task<> DeviceSession::remember(std::string key, Json value) {
    store::Change change{.notes = {{device_.id(), std::move(key), std::move(value)}}};
    const auto pending = device_.context().store.commit(std::move(change));
    co_await pending.wait(std::nullopt);
}

ReadSession::ReadSession(Device& device, bus::Priority priority, Instant due)
    : DeviceSession(device), scheduling_{.priority = priority, .due = due, .cancelled = [&device] {
                                             return !device.responding();
                                         }} {}

Task<modbus::Reply> ReadSession::exchange(modbus::Request request) {
    if (!device().responding()) {
        return not_sent(device().retired() ? retired_message : "the device has stopped answering");
    }
    used_bus_ = true;
    return send(std::move(request), scheduling_);
}

IdentifySession::IdentifySession(Device& device, bool probe)
    : DeviceSession(device), began_(device.loop().now()), probe_(probe) {}

/// Devices that answer go ahead of those that are unknown, and those go ahead of the offline ones.
bus::Priority IdentifySession::priority() const {
    if (device().probe_requested()) {
        return bus::Priority::command;
    }
    if (!answered_ && device().view()->status == DeviceStatus::offline) {
        return device().has_stop() ? bus::Priority::uncertain : bus::Priority::probe;
    }
    if (device().has_stop()) {
        return bus::Priority::vital_status;
    }
    return answered_ ? bus::Priority::poll : bus::Priority::uncertain;
}

Task<modbus::Reply> IdentifySession::exchange(modbus::Request request) {
    while (!device().retired()) {
        const auto promoted = [this, was_requested = device().probe_requested()] {
            return device().probe_requested() && !was_requested;
        };
        bus::Scheduling scheduling{
            .priority = priority(),
            .due = began_,
            .probe = probe_ && !answered_,
            .cancelled = [this, promoted] { return device().retired() || promoted(); }};
        modbus::Request copy = request;
        modbus::Reply reply = co_await send(std::move(copy), std::move(scheduling));
        answered_ = answered_ || modbus::device_answered(reply);
        saw_data_ = saw_data_ || has_data(reply);
        if (modbus::device_answered(reply) || !promoted() || !request.repeatable) {
            co_return reply;
        }
    }
    throw Error(ErrorCode::offline, retired_message);
}

} // namespace busbar::service
