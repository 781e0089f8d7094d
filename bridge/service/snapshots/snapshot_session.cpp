#include "service/snapshots/snapshot_session.hpp"

#include <fmt/core.h>

#include "service/jobs/passwords.hpp"

namespace busbar::service {
namespace {

/// A backup is for its caller, but a snapshot stays in the database.
Json without_password_menu(Json backup, const std::string& password_codes) {
    Json parameters = Json::object();
    for (const auto& [code, entry] : backup["parameters"].members()) {
        const bool is_password = !password_codes.empty() && code.starts_with(password_codes);
        parameters.add(code, is_password ? without_passwords(entry) : entry);
    }
    backup.set("parameters", std::move(parameters));
    return backup;
}

} // namespace

bool selects_parameters(const Device& device) {
    return device.view()->description->parameters.empty();
}

SnapshotSession::SnapshotSession(Device& device)
    : DeviceSession(device), access_(device.settings().access),
      began_with_(device.snapshot_triggers()) {}

Task<Json> SnapshotSession::back_up(Json::Array parameters) {
    Json arguments = Json::object();
    if (!parameters.empty()) {
        arguments.add("parameters", std::move(parameters));
    }
    const auto adapter = device().adapter();
    co_await wait_for_turn();
    try {
        Json backup = co_await adapter->execute(*this, "backup_parameters", std::move(arguments));
        claim_.reset();
        co_return without_password_menu(std::move(backup), adapter->description()->password_codes);
    } catch (const Error& error) {
        throw Error(
            outdated() ? ErrorCode::cancelled : error.code(),
            fmt::format("no snapshot was taken, because {} failed: {}", step_, error.what()));
    }
}

Task<> SnapshotSession::require_data() {
    const auto adapter = device().adapter();
    if (!saw_data_) {
        std::vector<Value> values;
        co_await adapter->read_group(*this, 0, values);
    }
    if (!saw_data_) {
        throw Error(ErrorCode::bad_reply, "no snapshot was taken, because all the registers of the "
                                          "device are empty; it may be starting");
    }
}

bool SnapshotSession::outdated() const {
    const Device::SnapshotTriggers counted = device().snapshot_triggers();
    return device().retired() || !device().online() || device().settings().access < access_ ||
           !device().settings().watch_settings || counted.returns != began_with_.returns ||
           counted.writes != began_with_.writes ||
           (counted.shared_writes != began_with_.shared_writes && selects_parameters(device()));
}

Task<> SnapshotSession::wait_for_turn() {
    if (claim_ && device().procedure_lock().queued() > 1) {
        claim_.reset();
    }
    // A download holds no lock between its requests.
    const auto is_idle = [this] { return device().responding() && device().long_jobs().empty(); };
    const auto may_claim = [&] { return outdated() || is_idle(); };
    const auto has_lock = [this] { return outdated() || claim_->holds(); };
    while (!outdated() && !(claim_ && is_idle())) {
        claim_.reset();
        co_await device().changed().until(may_claim);
        claim_.emplace(device().procedure_lock());
        co_await device().changed().until(has_lock);
    }
    if (outdated()) {
        throw Error(ErrorCode::cancelled, "the device has changed during the snapshot");
    }
}

Task<modbus::Reply> SnapshotSession::exchange(modbus::Request request) {
    if (std::exchange(between_parameters_, false) || outdated()) {
        co_await wait_for_turn();
    }
    bus::Scheduling scheduling{
        .priority = bus::Priority::bulk, .due = now(), .cancelled = [this] { return outdated(); }};
    modbus::Reply reply = co_await send(std::move(request), std::move(scheduling));
    saw_data_ = saw_data_ || has_data(reply);
    co_return reply;
}

// The requests for one parameter stay together, because some of them select it for the others.
void SnapshotSession::step(std::string what, std::int64_t /*done*/, std::int64_t /*total*/) {
    step_ = std::move(what);
    between_parameters_ = true;
}

} // namespace busbar::service
