#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/time.hpp"
#include "support/names.hpp"

namespace busbar::bus {

/// The upper bounds of the latency histogram, in milliseconds.
inline constexpr std::array latency_bounds_ms{5, 10, 25, 50, 100, 250, 500, 1000, 2500};

/// When the other end closes a TCP connection.
enum class Closing { never, when_idle, after_each_reply };
inline constexpr Names<Closing, 3> closing_names{{"", "when_idle", "after_each_reply"}};

/// What a device has been seen not to answer.
struct DeviceLimits {
    std::string device;
    std::optional<int> max_registers;
    std::vector<std::string> missing_points;
};

/// What Busbar has found out by watching a bus.
struct Learned {
    /// How long the gateway waits for a silent device.
    std::optional<Duration> gateway_timeout;
    /// A silent device has been seen not to delay the next request.
    bool gateway_is_prompt = false;
    Closing closing = Closing::never;
    bool echo = false;
    std::vector<DeviceLimits> devices;
};

/// A snapshot of one bus.
struct Report {
    std::string id;
    std::string url;
    bool connected = false;
    std::string problem;     ///< Why the bus is not connected, and what to try.
    double load = 0;         ///< The fraction of recent time in which the bus was busy, 0 to 1.
    bool overloaded = false; ///< Polls need more time than the bus has, so their periods grow.
    std::int64_t queued = 0;
    std::int64_t requests = 0;
    std::int64_t bytes_sent = 0;
    std::int64_t bytes_received = 0;
    std::map<std::string, std::int64_t> errors; ///< By kind: `timeout`, `checksum`, `exception`…
    /// The number of replies for each latency bound. The last element counts the slower replies.
    std::array<std::int64_t, latency_bounds_ms.size() + 1> latencies{};
    Duration total_latency{};
    Learned learned;
};

struct TracedFrame {
    Timestamp time;
    bool sent = false;
    int unit_id = 0;
    std::string hex;     ///< Passwords are masked.
    std::string meaning; ///< "read 42 input registers at 0001H"
    std::string error;   ///< The kind of error, or empty.
};

} // namespace busbar::bus
