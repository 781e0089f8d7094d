#pragma once

#include <optional>

#include "modbus/exchange.hpp"

namespace busbar::simulator {

/// Reads a block from a range of `size` registers that starts at `first`. `word_at(offset)` returns
/// each register. Returns none unless the whole block is in the range.
template <typename WordAt>
std::optional<modbus::Words> words_within(modbus::Block block, int first, int size,
                                          WordAt word_at) {
    if (block.address < first || block.address + block.count > first + size) {
        return std::nullopt;
    }
    modbus::Words words(block.count);
    for (int i = 0; i < block.count; ++i) {
        words[i] = static_cast<std::uint16_t>(word_at(block.address - first + i));
    }
    return words;
}

/// The same, for registers that are stored in `held`.
inline std::optional<modbus::Words> words_within(modbus::Block block, int first,
                                                 const modbus::Words& held) {
    return words_within(block, first, static_cast<int>(held.size()),
                        [&held](int offset) { return held[offset]; });
}

} // namespace busbar::simulator
