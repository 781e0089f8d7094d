#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "store/records.hpp"

namespace busbar::store {

/// Compresses states to about a tenth of their size. Two zstd frames follow each other. The first
/// has a line for each state: its id, device, group and JSON, with tabs between them. The digits
/// after each colon are moved to the second frame, each run followed by a comma. The rest then
/// repeats from state to state, and takes almost no space.
std::vector<std::byte> pack_states(const std::vector<SpooledState>& states);
/// Gives no states if the data is damaged.
std::vector<SpooledState> unpack_states(std::string_view packed);

} // namespace busbar::store
