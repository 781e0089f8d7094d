#include "device/read_back.hpp"

#include <fmt/core.h>

namespace busbar::device {
namespace {

/// It ends before a REST caller stops waiting for the job, which is after 10 s.
constexpr Duration read_back_time = std::chrono::seconds(8);
/// How long later commands wait for a write to show. They may depend on it, but they also expire.
constexpr Duration turn_time = std::chrono::seconds(2);
constexpr Duration time_between_attempts = std::chrono::milliseconds(250);

} // namespace

Task<bool> acknowledged(Task<> write) {
    try {
        co_await std::move(write);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::outcome_unknown) {
            throw;
        }
        co_return false;
    }
    co_return true;
}

void ReadBack::on_failure(const Error& error) {
    failure_ = error.what();
    if (error.code() == ErrorCode::cancelled || error.code() == ErrorCode::outcome_unknown ||
        error.code() == ErrorCode::wrong_model) {
        give_up(); // The job may not go on.
    }
}

Task<> ReadBack::wait_for_next_attempt() {
    const Duration elapsed = session_->now() - began_;
    if (elapsed >= read_back_time) {
        give_up();
    }
    if (elapsed >= turn_time) {
        session_->give_up_turn();
    }
    try {
        co_await session_->pause(time_between_attempts);
    } catch (const Error& error) {
        failure_ = error.what();
        give_up();
    }
}

void ReadBack::give_up() const {
    const auto waited = std::chrono::round<std::chrono::seconds>(session_->now() - began_);
    throw Error(
        ErrorCode::outcome_unknown,
        fmt::format("{} {} after {} s {}", write_.what,
                    write_.acknowledged ? "was acknowledged, but" : "got no answer, and",
                    waited.count(),
                    mismatch_.empty() ? "it could not be read back: " + failure_ : mismatch_));
}

std::string ClockMismatch::operator()(std::optional<DeviceTime> shown) {
    constexpr std::chrono::seconds slack(2);
    if (!shown) {
        return "the clock shows no valid time";
    }
    const Duration elapsed = session_->now() - began_;
    // In seconds, because a device may show any year.
    const std::chrono::seconds offset =
        *shown - set_ - std::chrono::ceil<std::chrono::seconds>(elapsed);
    // A clock that is a little slow reaches the set time by itself, so it must also have jumped.
    const bool jumped = !old_offset_ || std::chrono::abs(offset - *old_offset_) >= slack;
    if (*shown >= set_ - slack && offset <= slack && jumped) {
        return {};
    }
    old_offset_ = offset;
    return fmt::format("the clock shows {}, though it was set to {}", to_string(*shown),
                       to_string(set_));
}

} // namespace busbar::device
