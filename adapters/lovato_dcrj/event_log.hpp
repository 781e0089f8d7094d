#pragma once

#include "device/adapter.hpp"

/// The DCRJ's log is a ring of slots that are read directly, with a pointer to the newest.
namespace busbar::lovato_dcrj::event_log {

constexpr int slots = 40;
constexpr int words_in_slot = 4;
constexpr std::uint16_t first_slot = 0x1D00 - 1;
constexpr std::uint16_t pointer = 0x2026 - 1;

/// Gives at most `limit` entries to Session::add_row, newest first.
Task<Json> read(device::Session& session, std::int64_t limit);

/// For Adapter::follow_log. The mark is the newest slot's number and content.
Task<device::LogUpdate> follow(device::Session& session, Json mark);

} // namespace busbar::lovato_dcrj::event_log
