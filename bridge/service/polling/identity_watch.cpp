#include "service/polling/identity_watch.hpp"

#include <algorithm>
#include <array>

#include "service/counters/restart_watch.hpp"
#include "service/fleet/sessions.hpp"
#include "service/state/change_text.hpp"
#include "support/log.hpp"
#include "support/stable_hash.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr const char* identity_key = "identity";
constexpr std::array identity_members{"model", "firmware", "serial_number"};

/// For the serial number. A device can be replaced between two slow polls, and then no read fails.
constexpr Duration recheck_period = 1h;
/// So that the devices of a bus do not ask all at once.
constexpr std::uint64_t recheck_spread_seconds = 600;
constexpr Duration recheck_after_failure = 5s;
constexpr int most_failed_checks = 3;
/// A damaged reply looks like a wrong model for a moment.
constexpr Duration wrong_model_time = 3s;

/// Null unless the device gives the point. Zeros and ones are an empty register, and not a value.
Task<Json> read_label(device::Adapter& adapter, device::Session& session, const char* point) {
    if (adapter.description()->find_point(point) == nullptr) {
        co_return Json();
    }
    Value value;
    try {
        value = co_await adapter.read_point(session, point);
    } catch (const Error& error) {
        log::debug("{}: {} cannot be read: {}", session.device_name(), point, error.what());
    }
    if (value.is_null() || value == Value(0xFFFF) || value == Value(0xFFFF'FFFF)) {
        co_return Json();
    }
    const std::string label = value.is_text() ? value.text() : value.dump();
    co_return label.find_first_not_of('0') == std::string::npos ? Json() : Json(label);
}

Json identity_in(const Json& source) {
    Json identity;
    for (const char* member : identity_members) {
        identity.add(member, source[member]);
    }
    return identity;
}

/// A firmware or a serial number that is missing on one side shows no change.
bool is_another(const Json& noted, const Json& seen) {
    return noted["model"] != seen["model"] ||
           std::ranges::any_of(identity_members, [&](const char* member) {
               return !noted[member].is_null() && !seen[member].is_null() &&
                      noted[member] != seen[member];
           });
}

bool lacks_what_was_noted(const Json& noted, const Json& seen) {
    return noted["model"] == seen["model"] &&
           std::ranges::any_of(identity_members, [&](const char* member) {
               return !noted[member].is_null() && seen[member].is_null();
           });
}

/// Fills in what the same device did not say this time.
Json completed(Json seen, const Json& noted) {
    for (const char* member : identity_members) {
        if (seen[member].is_null()) {
            seen.set(member, noted[member]);
        }
    }
    return seen;
}

} // namespace

void IdentityWatch::on_identified() {
    *this = IdentityWatch(*device_);
    device_->identity_in_doubt() = false;
    due_ = device_->loop().now();
}

Task<> IdentityWatch::on_failure(ErrorCode cause, bool saw_data) {
    const Instant now = device_->loop().now();
    wrong_since_ = cause == ErrorCode::wrong_model ? std::min(wrong_since_, now) : Instant::max();
    const bool may_be_starting = !saw_data && wrong_since_ > now - settling_time;
    seems_to_start_ = seems_to_start_ && may_be_starting && cause == ErrorCode::wrong_model;
    if (wrong_since_ > now - wrong_model_time || wrong_model_judged_ || seems_to_start_) {
        co_return;
    }
    try {
        co_await record_wrong_model(may_be_starting);
    } catch (const std::exception& error) {
        log::debug("{}: its former model is not known: {}", device_->id(), error.what());
    }
}

Task<> IdentityWatch::record_wrong_model(bool may_be_starting) {
    const Json noted = co_await noted_identity();
    if (noted.is_null() || noted["wrong_model"] == Json(true)) {
        wrong_model_judged_ = true;
        co_return;
    }
    device::Recognised found;
    try {
        if (const device::Recogniser recognise = device_->context().recognise) {
            IdentifySession session(*device_, false);
            found = co_await recognise(session);
        }
    } catch (const Error& error) {
        log::debug("{}: its present model is not known: {}", device_->id(), error.what());
    }
    if (may_be_starting && found.identity.model.empty() && found.candidates.empty()) {
        seems_to_start_ = true;
        co_return;
    }
    // The same model may lack its proof for a while, as an inverter does at night.
    const auto is_noted = [&](const std::string& model) { return noted["model"] == Json(model); };
    const Json identity = Json::object({{"model", text_or_null(found.identity.model)},
                                        {"firmware", text_or_null(found.identity.firmware)},
                                        {"wrong_model", true}});
    wrong_model_judged_ = is_noted(found.identity.model) ||
                          std::ranges::any_of(found.candidates, is_noted) ||
                          record(noted, identity, true);
}

Task<> IdentityWatch::check(bus::Priority priority) {
    const bool identify = std::exchange(device_->identity_in_doubt(), false) || failed_checks_ > 0;
    ReadSession session(*device_, priority, device_->loop().now());
    bool done = false;
    try {
        done = co_await compare(session, identify);
    } catch (const std::exception&) {
        const Error error = current_error();
        log::debug("{}: its identity was not checked: {}", device_->id(), error.what());
        if (error.code() == ErrorCode::wrong_model) {
            device_->mark_unresponsive(); // The poller identifies it, and reports the problem.
        }
    }
    if (!done && failed_checks_ < most_failed_checks) {
        ++failed_checks_;
        due_ = session.now() + recheck_after_failure;
        co_return;
    }
    failed_checks_ = 0;
    const bool has_serial_number =
        device_->view()->description->find_point("serial_number") != nullptr;
    const std::chrono::seconds spread(
        static_cast<int>(stable_hash(device_->id()) % recheck_spread_seconds));
    due_ = has_serial_number || !done ? session.now() + recheck_period + spread : Instant::max();
}

Task<bool> IdentityWatch::compare(device::Session& session, bool identify) {
    const Json seen = co_await read_identity(session, identify);
    const Json noted = co_await noted_identity();
    // Otherwise a new firmware now and a new serial number later would make two events.
    if (lacks_what_was_noted(noted, seen) && failed_checks_ < most_failed_checks) {
        co_return false;
    }
    const bool changed = !noted.is_null() && is_another(noted, seen);
    const Json identity = changed ? seen : completed(seen, noted);
    if (identity == identity_in(noted)) {
        co_return true;
    }
    // A damaged reply can have a right checksum, so nothing is noted that was read only once.
    if (!seen["firmware"].is_null() || !seen["serial_number"].is_null()) {
        const Json again = co_await read_identity(session, !device_->view()->firmware.empty());
        if (again != seen) {
            co_return false;
        }
    }
    co_return record(noted, identity, changed);
}

Task<Json> IdentityWatch::read_identity(device::Session& session, bool identify) {
    const auto adapter = device_->adapter();
    if (identify) {
        const device::Identity identity = co_await adapter->identify(session);
        if (!device_->responding()) {
            throw Error(ErrorCode::offline, "the device has stopped answering");
        }
        device_->identified(adapter, identity);
    }
    Json firmware = text_or_null(device_->view()->firmware);
    if (firmware.is_null()) {
        firmware = co_await read_label(*adapter, session, "firmware_version");
    }
    const Json serial_number = co_await read_label(*adapter, session, "serial_number");
    Json identity;
    identity.add("model", adapter->description()->model);
    identity.add("firmware", std::move(firmware)).add("serial_number", serial_number);
    co_return identity;
}

/// Null if the device has not been seen with its present settings.
Task<Json> IdentityWatch::noted_identity() {
    const Json note = co_await device_->context().journal.read_note(device_->id(), identity_key);
    co_return note["origin"] == Json(device_->origin()) ? note : Json();
}

// The note is written with its event, so a crash can neither lose the event nor repeat it.
bool IdentityWatch::record(const Json& noted, const Json& identity, bool changed) {
    if (device_->retired()) {
        return false; // After a reload, the note belongs to the device's successor.
    }
    Journal& journal = device_->context().journal;
    store::Note note{device_->id(), identity_key, identity};
    note.value.add("origin", device_->origin());
    if (!changed) {
        journal.update_note(std::move(note));
        return true;
    }
    const Event event{
        .time = device_->loop().wall_time(),
        .device = device_->id(),
        .type = EventType::device_changed,
        .details = Json::object({{"old", identity_in(noted)}, {"new", identity_in(identity)}})};
    if (!journal.record({.events = {event}, .notes = {std::move(note)}})) {
        return false;
    }
    log::warning("{}: {}", device_->id(), device_changed_text(event.details));
    return true;
}

} // namespace busbar::service
