#pragma once

#include "modbus/table_names.hpp"
#include "profile/codec/codec.hpp"
#include "support/names.hpp"

/// The words of a profile file.
namespace busbar::profile {

inline constexpr auto table_words = modbus::table_names;
inline constexpr Names<ByteOrder, 4> order_words{{"abcd", "cdab", "badc", "dcba"}};
inline constexpr Names<Type, 19> type_words{{"bool", "u16", "i16", "u32", "i32", "u48", "i48",
                                             "u64", "i64", "sm16", "sm32", "bcd16", "bcd32",
                                             "bcd48", "bcd64", "f32", "f64", "text", "clock"}};

} // namespace busbar::profile
