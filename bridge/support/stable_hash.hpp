#pragma once

#include <cstdint>
#include <string_view>

namespace busbar {

/// FNV-1a, which unlike std::hash is the same in every build.
constexpr std::uint64_t stable_hash(std::string_view text) {
    std::uint64_t hash = 0xCBF29CE484222325;
    for (const char character : text) {
        hash = (hash ^ static_cast<std::uint8_t>(character)) * 0x100000001B3;
    }
    return hash;
}

} // namespace busbar
