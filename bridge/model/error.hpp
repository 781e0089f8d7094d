#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace busbar {

/// Why a request failed, classed by what the caller can do about it. The names are public.
enum class ErrorCode {
    malformed,       ///< The request cannot be parsed.
    unauthenticated, ///< No token, or a wrong one.
    forbidden,       ///< Beyond the caller's or the device's access.
    not_found,
    wrong_state, ///< The device's present state rules the command out.
    too_large,
    bad_argument,
    refused,         ///< The device answered, and did not do it.
    bad_reply,       ///< The device's answer makes no sense.
    wrong_model,     ///< The device is not the configured model.
    offline,         ///< Nothing was sent: the device or its bus is unreachable.
    busy,            ///< Nothing was sent: a queue is full, or the store cannot audit.
    expired,         ///< Nothing was sent: it would have been late.
    no_answer,       ///< A read went unanswered.
    outcome_unknown, ///< A write went unanswered, and may have acted.
    cancelled,
    internal,
};

std::string_view to_string(ErrorCode code);
std::optional<ErrorCode> parse_error_code(std::string_view name);

/// A failure whose message is fit to show to a user.
class Error : public std::runtime_error {
public:
    Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

    ErrorCode code() const { return code_; }

private:
    ErrorCode code_;
};

/// The exception that is being handled, as an Error.
Error current_error();

} // namespace busbar
