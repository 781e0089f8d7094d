#pragma once

#include <cstdint>
#include <functional>

namespace busbar::delivery {

enum class SendResult {
    acknowledged,
    deferred,  ///< The receiver is overloaded. The source is paused, and must offer it again.
    set_aside, ///< It was not sent, as it may do harm. Offer it again in `on_retry`.
    refused,   ///< The receiver would refuse the message again.
    lost,      ///< The connection ended first. The message may have arrived.
};

/// Whether a source goes on with its next message, and leaves this one for `on_retry`.
constexpr bool is_skipped(SendResult result) {
    return result == SendResult::refused || result == SendResult::set_aside;
}

/// Is called once, on the Asio thread.
using SendHandler = std::function<void(SendResult)>;

/// Identifies a message until its result is reported. The id 0 asks for no report.
using SendId = std::uint32_t;

} // namespace busbar::delivery
