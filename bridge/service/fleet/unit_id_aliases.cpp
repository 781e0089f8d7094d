#include "service/fleet/unit_id_aliases.hpp"

#include <algorithm>

#include "modbus/pdu.hpp"
#include "service/fleet/device.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

/// Another kind of device may be installed at the same address.
constexpr Duration result_lifetime = 1h;
constexpr Duration longest_queue_time = 2s;

/// On TCP, these ids stand for the device at the other end itself.
bool is_universal(int unit_id) {
    return unit_id == 0 || unit_id == 255;
}

/// A unit id at which a gateway probably has no device. 0 if the config leaves none.
int unused_id(int requested, const Devices& configured) {
    int candidate = 243; // The ids above are the factory setting of some devices.
    const auto has_it = [&](const auto& device) { return device->settings().unit_id == candidate; };
    while (candidate > 0 && (candidate == requested || std::ranges::any_of(configured, has_it))) {
        --candidate;
    }
    return candidate;
}

} // namespace

Devices UnitIdAliases::possible_targets(int unit_id, Devices configured) const {
    if (arbiter_.settings().endpoint.is_serial()) {
        return {};
    }
    if (tells_ids_apart() && !is_universal(unit_id)) {
        // A device that is configured under a universal id may have this id as its own.
        std::erase_if(configured,
                      [](const auto& device) { return !is_universal(device->settings().unit_id); });
    }
    return configured;
}

Task<> UnitIdAliases::test(int unit_id, Devices configured) {
    const int unused = unused_id(unit_id, configured);
    if (ignores_ids_ || tells_ids_apart() || is_universal(unit_id) || unused == 0) {
        co_return;
    }
    // A device may be silent for a moment, as when it restarts. So the unused id must be silent
    // twice, and `unit_id` must answer before, between and after.
    constexpr int requests = 5;
    for (int sent = 0; sent < requests; ++sent) {
        const bool to_unused = sent % 2 == 1;
        const int asked = to_unused ? unused : unit_id;
        const Response response = co_await ask(asked);
        if (response != (to_unused ? Response::silence : Response::answer)) {
            ignores_ids_ = response == Response::answer;
            co_return;
        }
    }
    tells_ids_apart_until_ = loop_.now() + result_lifetime;
}

Task<UnitIdAliases::Response> UnitIdAliases::ask(int unit_id) {
    modbus::Request request{.pdu = modbus::read_request({modbus::Table::holding, 0, 1}),
                            .secret = true};
    const bus::Scheduling scheduling{.priority = bus::Priority::shared,
                                     .expires = loop_.now() + longest_queue_time};
    const modbus::Reply reply = co_await arbiter_.exchange(static_cast<std::uint8_t>(unit_id),
                                                           std::move(request), scheduling);
    if (reply.outcome == modbus::Outcome::not_sent || reply.outcome == modbus::Outcome::too_late) {
        co_return Response::not_asked;
    }
    co_return modbus::device_answered(reply) ? Response::answer : Response::silence;
}

} // namespace busbar::service
