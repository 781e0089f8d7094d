#include "service/counters/checked_reader.hpp"

#include "service/fleet/device.hpp"
#include "service/state/change_text.hpp"
#include "support/log.hpp"

namespace busbar::service {
namespace {

/// After a power cut, the counters are compared with values of at most this age.
constexpr Duration save_period = std::chrono::hours(1);
/// Each try can delay a reading, while the database is locked.
constexpr Duration load_retry_period = std::chrono::minutes(1);

std::string counters_key(const std::string& group) {
    return "counters_of_" + group;
}

} // namespace

Task<> CheckedReader::read(device::Adapter& adapter, device::Session& session, std::size_t group,
                           std::vector<Value>& values) {
    return has_counters(adapter.description()->groups[group])
               ? read_counters(adapter, session, group, values)
               : adapter.read_group(session, group, values);
}

Task<> CheckedReader::read_counters(device::Adapter& adapter, device::Session& session,
                                    std::size_t group, std::vector<Value>& values) {
    const std::string name = adapter.description()->groups[group].name;
    if (!groups_.contains(name)) {
        saved_at_ = groups_.empty() ? session.now() : saved_at_;
        groups_.emplace(name, CheckedGroup{{device_.id(), watch_, adapter.description(), group}});
    }
    if (session.now() >= groups_.at(name).load_due) {
        co_await load(name);
    }
    CounterFilter& filter = groups_.at(name).filter;
    try {
        co_await adapter.read_group(session, group, values);
    } catch (const Error&) {
        watch_.on_failure(); // A device that starts may also answer with an exception.
        throw;
    }
    const auto description = adapter.description();
    watch_.on_reading(session.now());
    filter.use_description(description, group);
    filter.screen(values, session.now());
    while (filter.needs_another_read()) {
        std::vector<Value> again;
        co_await adapter.read_group(session, group, again);
        if (adapter.description() != description) {
            throw Error(ErrorCode::bad_reply, "the device's setup changed while it was read");
        }
        filter.confirm(again, values, session.now());
    }
    if (filter.suggests_replacement()) {
        device_.doubt_identity();
    }
    if (!filter.is_saved() || !filter.resets().empty()) {
        save(name, groups_.at(name));
    }
    if (session.now() >= saved_at_ + save_period) {
        save();
    }
}

Task<> CheckedReader::load(std::string name) {
    CheckedGroup& group = groups_.at(name);
    try {
        const std::string key = counters_key(name);
        const Json note = co_await device_.context().journal.read_note(device_.id(), key);
        if (note["origin"] == Json(device_.origin())) {
            group.filter.restore(note["values"]);
            watch_.on_gap(device_.loop().now());
        }
        group.load_due = Instant::max();
    } catch (const Error& error) {
        log::debug("{}: the last values of its counters are not known yet: {}", device_.id(),
                   error.what());
        group.load_due = device_.loop().now() + load_retry_period;
    }
}

void CheckedReader::save() {
    saved_at_ = device_.loop().now();
    for (auto& [name, group] : groups_) {
        if (group.filter.changed_since_save() || !group.filter.resets().empty()) {
            save(name, group);
        }
    }
}

// No reading waits for the disk. The values are written together with their events, so a crash can
// neither lose an event nor repeat it.
void CheckedReader::save(const std::string& name, CheckedGroup& group) {
    CounterFilter& filter = group.filter;
    if (group.load_due != Instant::max() && filter.resets().empty()) {
        return; // The stored values may still show a fall.
    }
    Json values = filter.save();
    if (values.members().empty() || device_.retired()) {
        return; // After a reload, the note belongs to the device's successor.
    }
    store::Note note{device_.id(), counters_key(name), {}};
    note.value.add("origin", device_.origin()).add("values", std::move(values));
    Journal& journal = device_.context().journal;
    if (filter.resets().empty()) {
        journal.update_note(std::move(note));
        return;
    }
    store::Change change{.notes = {std::move(note)}};
    for (Json& details : reset_details(filter.resets())) {
        change.events.push_back({.time = device_.loop().wall_time(),
                                 .device = device_.id(),
                                 .type = EventType::counter_reset,
                                 .details = std::move(details)});
    }
    if (journal.record(change)) {
        filter.resets().clear();
        for (const Event& event : change.events) {
            log::warning("{}: {}", device_.id(), counter_reset_text(event.details));
        }
    }
}

} // namespace busbar::service
