#pragma once

#include <cstddef>
#include <cstdint>

#include "modbus/pdu.hpp"

namespace busbar::modbus {

/// Modbus sends the high byte of a word first.
inline std::uint16_t word_at(ByteView bytes, std::size_t offset) {
    return static_cast<std::uint16_t>(bytes[offset] << 8 | bytes[offset + 1]);
}

inline void append_word(Bytes& bytes, std::size_t word) {
    bytes.push_back(static_cast<std::uint8_t>(word >> 8));
    bytes.push_back(static_cast<std::uint8_t>(word));
}

inline Bytes to_bytes(const Words& words) {
    Bytes bytes;
    for (const std::uint16_t word : words) {
        append_word(bytes, word);
    }
    return bytes;
}

/// Cuts the bytes, or pads them with zeros, to fill `count` words.
inline Words to_words(Bytes bytes, std::size_t count) {
    bytes.resize(2 * count);
    Words words(count);
    for (std::size_t i = 0; i < count; ++i) {
        words[i] = word_at(bytes, 2 * i);
    }
    return words;
}

inline void erase_front(Bytes& bytes, std::size_t count) {
    bytes.erase(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(count));
}

} // namespace busbar::modbus
