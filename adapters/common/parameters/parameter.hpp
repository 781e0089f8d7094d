#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "modbus/exchange.hpp"
#include "model/description.hpp"
#include "yaml/node.hpp"

namespace busbar::adapters {

/// How a parameter is stored in registers. `custom` is a count that the family packs itself.
enum class ParameterType { u16, i16, u32, i32, ip, text, custom };

enum class WordOrder { high_first, low_first };

/// A parameter as the device stores it: `text` for that type, else `count` (an IP address too).
struct RawValue {
    std::int64_t count = 0;
    std::string text;
    /// If a family fills this when it reads, results show it as `words`.
    modbus::Words words;
    bool understood = true; ///< False if the words cannot be decoded: the value is then null.

    bool operator==(const RawValue& other) const {
        return understood == other.understood && count == other.count && text == other.text;
    }
};

/// A count that stands for a word, or for a number off the scale: 49 is `off`, 3 is 9600.
struct NamedCount {
    std::int64_t count = 0;
    Json value;
};

/// One setting of a device. Any count from `min` to `max` that is not named is the number
/// `count × scale + offset`.
struct Parameter {
    std::string code;
    std::string name;
    std::string unit;
    ParameterType type = ParameterType::u16;
    std::uint16_t address = 0; ///< The table's address minus its `address_base`.
    std::uint16_t words = 1;
    std::int64_t min = 0; ///< In counts. If `min` > `max` it takes the named values only.
    std::int64_t max = -1;
    Decimal scale = 1;
    Decimal offset;
    std::vector<NamedCount> named;
    RawValue initial; ///< The factory default, for the simulator.
    bool secret = false;
    bool communication = false;
    /// Its scale or choices follow other settings: see ParameterStore::adjusted.
    bool adjustable = false;
    yaml::Node row; ///< For a family's own keys.

    /// Whether the device would accept this count.
    bool allows(std::int64_t count) const;
};

ParameterInfo describe(const Parameter& parameter);

/// In engineering units. A count outside the range is still scaled. A count beyond a list gives
/// null, because it could be mistaken for one of the list's numbers.
Json to_value(const Parameter& parameter, const RawValue& raw);
/// Throws Error (bad_argument), saying what the parameter takes.
RawValue to_raw(const Parameter& parameter, const Json& value);

/// Text has its first character in the high byte, is Latin-1, and is padded with NULs.
RawValue from_words(const Parameter& parameter, const modbus::Words& words,
                    WordOrder order = WordOrder::high_first);
modbus::Words to_words(const Parameter& parameter, const RawValue& raw,
                       WordOrder order = WordOrder::high_first);

} // namespace busbar::adapters
