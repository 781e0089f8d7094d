#pragma once

#include "modbus/bytes.hpp"
#include "support/text.hpp"

/// Text in registers: Latin-1, the first character in the high byte, padded with NULs.
namespace busbar::adapters {

inline std::string text_from_words(const modbus::Words& words) {
    return text::from_device(modbus::to_bytes(words));
}

/// Cuts text that is too long. Text that Latin-1 cannot hold becomes empty.
inline modbus::Words text_to_words(std::string_view utf8, std::size_t count) {
    return modbus::to_words(text::to_device(utf8).value_or(modbus::Bytes()), count);
}

} // namespace busbar::adapters
