#include "service/counters/checked_reader.hpp"

#include "store/store.hpp"
#include "support/log.hpp"

namespace busbar::service {
namespace {

/// A locked database must not keep a device's alarms away for long.
constexpr Duration load_timeout = std::chrono::seconds(1);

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
    if (!filters_.contains(name)) {
        const Json saved = co_await load(name);
        filters_.try_emplace(name, device_, watch_, adapter.description(), group)
            .first->second.restore(saved);
        if (!saved.is_null()) {
            watch_.on_gap(session.now());
        }
    }
    CounterFilter& filter = filters_.at(name);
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
    if (!filter.is_saved()) {
        save(name, filter);
    }
}

Task<Json> CheckedReader::load(std::string group) {
    try {
        const auto pending = store_.note(device_, counters_key(group));
        co_return co_await pending.wait(load_timeout);
    } catch (const Error& error) {
        log::debug("{}: the last values of its counters are not known: {}", device_, error.what());
    }
    co_return Json();
}

void CheckedReader::save() {
    for (auto& [group, filter] : filters_) {
        save(group, filter);
    }
}

// No reading waits for the disk.
void CheckedReader::save(const std::string& group, CounterFilter& filter) {
    if (Json saved = filter.save(); !saved.members().empty()) {
        store_.commit({.notes = {{device_, counters_key(group), std::move(saved)}}});
    }
}

} // namespace busbar::service
