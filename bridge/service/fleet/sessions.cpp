#include "service/fleet/sessions.hpp"

#include "modbus/pdu.hpp"
#include "store/store.hpp"

namespace busbar::service {
namespace {

Task<modbus::Reply> not_sent(const char* cause) {
    modbus::Reply reply{.outcome = modbus::Outcome::not_sent, .cause = cause};
    co_return reply;
}

} // namespace

Task<modbus::Reply> DeviceSession::send(modbus::Request request, bus::Scheduling turn) {
    if (device_.retired() && now() >= device_.cutoff()) {
        return not_sent(retirement);
    }
    const auto unit = static_cast<std::uint8_t>(device_.settings().unit);
    return device_.line().arbiter().exchange(unit, std::move(request), std::move(turn));
}

Task<> DeviceSession::pause(Duration duration) {
    const Instant end = now() + duration;
    const auto pointless = [this, end] { return device_.cutoff() < end; };
    const bool cut_short = co_await device_.changed().until(pointless, end);
    if (cut_short) {
        throw Error(ErrorCode::offline, retirement);
    }
}

void DeviceSession::step(std::string /*what*/, std::int64_t /*done*/, std::int64_t /*total*/) {
    // Only a job has anyone to tell.
}

Task<> DeviceSession::add_row(Json /*row*/) {
    throw Error(ErrorCode::internal, "only a job has rows");
}

Instant DeviceSession::now() const {
    return SteadyClock::now();
}

DeviceTime DeviceSession::wall_clock() const {
    return device_.settings().time_zone.to_local(
        std::chrono::round<std::chrono::seconds>(timestamp_now()));
}

bool DeviceSession::ascii() const {
    return device_.line().settings().endpoint.framing == modbus::Framing::ascii;
}

Task<Json> DeviceSession::recall(std::string key) {
    return device_.context().store.note(device_.id(), std::move(key)).wait();
}

Task<> DeviceSession::remember(std::string key, Json value) {
    store::Change change{.notes = {{device_.id(), std::move(key), std::move(value)}}};
    const auto pending = device_.context().store.commit(std::move(change));
    co_await pending.wait();
}

ReadSession::ReadSession(Device& device, bus::Priority priority, Instant due)
    : DeviceSession(device), turn_{.priority = priority, .due = due, .owner = &device} {}

Task<modbus::Reply> ReadSession::exchange(modbus::Request request) {
    if (!device().responding()) {
        return not_sent(device().retired() ? retirement : "the unit has stopped answering");
    }
    used_line_ = true;
    return send(std::move(request), turn_);
}

IdentifySession::IdentifySession(Device& device, bool probe)
    : DeviceSession(device),
      // Among the polls, so that a row of dead units cannot take the line from the living.
      turn_{.priority = device.probe_wanted() ? bus::Priority::command : bus::Priority::poll,
            .due = SteadyClock::now(),
            .probe = probe,
            .owner = &device} {}

Task<modbus::Reply> IdentifySession::exchange(modbus::Request request) {
    if (device().retired()) {
        throw Error(ErrorCode::offline, retirement);
    }
    modbus::Reply reply = co_await send(std::move(request), turn_);
    turn_.probe = turn_.probe && !modbus::unit_answered(reply);
    co_return reply;
}

} // namespace busbar::service
