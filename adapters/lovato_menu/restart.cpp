#include "lovato_menu/restart.hpp"

#include <optional>

#include "common/reboot.hpp"
#include "device/read_back.hpp"
#include "lovato_menu/log_reader.hpp"

namespace busbar::lovato_menu {
namespace {

using namespace std::chrono_literals;

/// A device may go on answering while it saves.
constexpr Duration time_to_go_down = 5s;

Task<std::optional<LogPosition>> position_if_given(device::Session& session) {
    try {
        co_return co_await read_log_position(session);
    } catch (const device::ExceptionReply&) {
        co_return std::nullopt;
    }
}

/// The bus repeats each request, so one damaged frame does not count as a time without answers.
/// On a slow or busy bus, the time without answers may be missed, so a new log entry counts too.
Task<bool> shows_restart(device::Session& session, std::optional<LogPosition> before) {
    const Instant deadline = session.now() + time_to_go_down;
    try {
        while (session.now() < deadline) {
            const std::optional<LogPosition> present = co_await position_if_given(session);
            if (present != before) {
                co_return true;
            }
            co_await session.pause(250ms);
        }
    } catch (const Error& error) {
        // A link that is down says nothing about the device, and the write may have been lost with
        // the link.
        co_return error.code() == ErrorCode::no_answer || error.code() == ErrorCode::busy;
    }
    co_return false;
}

Task<> require_new_entry(device::Session& session, std::optional<LogPosition> before) {
    const device::SentWrite restart{"the request to restart", false};
    const auto read = [&] { return position_if_given(session); };
    const auto mismatch = [&](const std::optional<LogPosition>& present) -> std::string {
        return present == before
                   ? "the device has not stopped answering and has logged nothing, so "
                     "the request may have been lost"
                   : "";
    };
    co_await device::read_back(session, restart, read, mismatch);
}

} // namespace

Task<> restart_by(device::Session& session, std::uint16_t address, std::uint16_t value) {
    const std::optional<LogPosition> before = co_await position_if_given(session);
    bool arrived = co_await device::acknowledged(session.write_register(address, value));
    if (!arrived) {
        arrived = co_await shows_restart(session, before);
    }
    co_await adapters::wait_for_restart(session);
    if (!arrived) {
        co_await require_new_entry(session, before);
    }
}

} // namespace busbar::lovato_menu
