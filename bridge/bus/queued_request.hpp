#pragma once

#include <cstdint>
#include <string>

#include "bus/scheduling.hpp"
#include "modbus/exchange.hpp"
#include "support/async/task.hpp"

#include <asio/use_awaitable.hpp>

namespace busbar::bus {

/// A request, from its arrival at the arbiter to its outcome.
struct QueuedRequest {
    /// Resumes the coroutine that asked.
    using Resume = asio::async_result<asio::use_awaitable_t<>, void(modbus::Reply)>::handler_type;

    std::uint8_t unit = 0;
    modbus::Request request;
    Scheduling turn;
    Resume resume;

    int tries = 0;
    int forgiven = 0;     ///< Tries that only found a connection closed.
    Duration line_time{}; ///< Of all tries.
    std::string failure;  ///< Of the last try.
};

} // namespace busbar::bus
