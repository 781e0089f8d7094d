#include "common/reboot.hpp"

#include "modbus/pdu.hpp"

namespace busbar::adapters {
namespace {

using namespace std::chrono_literals;

/// A device still answers for a moment while it saves, before it restarts.
constexpr Duration time_to_go_down = 2s;
constexpr Duration restart_timeout = 1min;

Task<bool> answers_in_time(device::Session& session, std::string action) {
    const Instant deadline = session.now() + restart_timeout;
    const modbus::Request probe{.pdu = modbus::report_id_request()};
    co_await session.pause(time_to_go_down);
    while (session.now() < deadline) {
        session.step("waiting for the device to " + action);
        const modbus::Reply reply = co_await session.exchange(probe);
        // A device without function 17 answers with exception 01. Any other exception may come from
        // a gateway while the device is still offline.
        const auto exception = modbus::exception_of(reply.pdu);
        if (reply.outcome == modbus::Outcome::answered &&
            (!exception || exception == modbus::exception::illegal_function)) {
            co_return true;
        }
        co_await session.pause(1s);
    }
    co_return false;
}

Task<> wait_for(device::Session& session, std::string action) {
    std::string cause = "it has not answered for a minute; if its communication settings were "
                        "changed, change the config to match";
    try {
        const bool back = co_await answers_in_time(session, action);
        if (back) {
            co_return;
        }
    } catch (const Error& error) {
        cause = std::string("the wait for the device ended: ") + error.what();
    }
    throw Error(ErrorCode::outcome_unknown,
                "the request to " + action + " was sent to the device, and " + cause);
}

} // namespace

Task<> wait_for_restart(device::Session& session) {
    return wait_for(session, "restart");
}

Task<> wait_for_save(device::Session& session) {
    return wait_for(session, "save");
}

} // namespace busbar::adapters
