#pragma once

#include <chrono>
#include <cstddef>

/// All of these are far above real use. docs/rest.md lists them.
namespace busbar::rest::limits {

inline constexpr std::size_t kilobyte = 1024;

inline constexpr std::size_t request_line = 4 * kilobyte;
/// The request line and the headers together.
inline constexpr std::size_t head = 16 * kilobyte;
inline constexpr std::size_t header_count = 100;
inline constexpr std::size_t body = 1024 * kilobyte;
/// Responses are sent in blocks of this size.
inline constexpr std::size_t block = 32 * kilobyte;
/// For all the bodies in memory that are larger than a block.
inline constexpr std::size_t large_bodies = 64 * body;

/// From a request's first byte to its last. On a new connection it includes the TLS handshake.
inline constexpr std::chrono::seconds request_timeout{10};
inline constexpr std::chrono::seconds block_timeout{10};
/// Not a round figure, or a connection would close just as a client that polls each minute returns.
inline constexpr std::chrono::seconds idle_timeout{75};
/// For a refused client to finish sending, so that it can read the response.
inline constexpr std::chrono::seconds linger_timeout{5};

inline constexpr std::size_t connections = 512;
/// Up to this many connections, no client makes the process start a thread.
inline constexpr std::size_t initial_threads = 192;
inline constexpr std::size_t group_reads = 24;

} // namespace busbar::rest::limits
