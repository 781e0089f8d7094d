#pragma once

#include <chrono>
#include <cstddef>

/// All far above real use. docs/rest.md lists them.
namespace busbar::rest::limits {

inline constexpr std::size_t kilobyte = 1024;

inline constexpr std::size_t request_line = 4 * kilobyte;
/// The request line and the headers.
inline constexpr std::size_t head = 16 * kilobyte;
inline constexpr std::size_t header_count = 100;
inline constexpr std::size_t body = 1024 * kilobyte;
/// A body up to this size arrives before a worker is taken.
inline constexpr std::size_t small_body = 16 * kilobyte;
/// Answers are sent in pieces of this size.
inline constexpr std::size_t piece = 32 * kilobyte;

/// From a request's first byte to its last.
inline constexpr std::chrono::seconds request_time{10};
/// For the client to take one piece of an answer.
inline constexpr std::chrono::seconds piece_time{10};
/// No round figure, or it would close just as a client that asks once a minute comes back.
inline constexpr std::chrono::seconds idle_time{75};
/// For a refused client to finish sending, and so to get to read the refusal.
inline constexpr std::chrono::seconds closing_time{5};

inline constexpr std::size_t connections = 512;

inline constexpr int workers = 32;
/// How many workers may be kept waiting before a further request may not. Commands go on waiting
/// when all else is turned away, and two workers always remain for what needs no wait.
inline constexpr int ordinary_waits = 24;
inline constexpr int command_waits = workers - 2;

} // namespace busbar::rest::limits
