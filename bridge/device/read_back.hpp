#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <type_traits>

#include "device/session.hpp"

/// Finding out whether a write has acted.
namespace busbar::device {

/// Runs a write. Gives false if the write was sent and no answer came. Only a read-back can then
/// show the outcome.
Task<bool> acknowledged(Task<> write);

struct SentWrite {
    std::string what; ///< For messages: "the write of P01.01".
    bool acknowledged = true;
};

/// The attempts of one read-back. A device may show a write only after seconds, and may be silent
/// meanwhile. For the same reason, a write that never shows may still have acted.
class ReadBack {
public:
    ReadBack(Session& session, SentWrite write)
        : session_(&session), write_(std::move(write)), began_(session.now()) {}

    void on_mismatch(std::string shown) { mismatch_ = std::move(shown); }
    void on_failure(const Error& error);
    /// Waits for the next attempt. Throws Error (outcome_unknown) if there is no time for it.
    Task<> wait_for_next_attempt();

private:
    [[noreturn]] void give_up() const;

    Session* session_;
    SentWrite write_;
    Instant began_;
    std::string mismatch_;
    std::string failure_;
};

/// Calls `read` until its result shows the write, and gives that result. `mismatch` gives an empty
/// text for such a result, and otherwise says what the device shows: "mode is off". Throws only
/// Error (outcome_unknown).
template <typename Read, typename Mismatch>
std::invoke_result_t<Read> read_back(Session& session, SentWrite write, Read read,
                                     Mismatch mismatch) {
    ReadBack attempts(session, std::move(write));
    while (true) {
        try {
            auto shown = co_await read();
            std::string difference = mismatch(shown);
            if (difference.empty()) {
                co_return shown;
            }
            attempts.on_mismatch(std::move(difference));
        } catch (const Error& error) {
            attempts.on_failure(error);
        }
        co_await attempts.wait_for_next_attempt();
    }
}

/// The `mismatch` for a clock, which runs on while it is read back.
class ClockMismatch {
public:
    /// Make it before the write.
    ClockMismatch(const Session& session, DeviceTime set)
        : session_(&session), set_(set), began_(session.now()) {}

    std::string operator()(std::optional<DeviceTime> shown);

private:
    const Session* session_;
    DeviceTime set_;
    Instant began_;
    std::optional<std::chrono::seconds>
        old_offset_; ///< Of the clock when it last showed a wrong time.
};

} // namespace busbar::device
