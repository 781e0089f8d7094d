#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "common/parameters/parameter.hpp"

namespace busbar::adapters {

using ParameterTable = std::vector<Parameter>;

struct ParameterTableOptions {
    std::string model;
    int firmware = std::numeric_limits<int>::max();
    std::vector<std::string> family_keys; ///< Further keys that a row may have.
};

/// The rows that a model has, in file order. Throws FileError.
///
///     address_base: 1
///     parameters:
///       - {code: P01.01, name: CT primary, address: 0x5000, min: 1, max: 10000, unit: A}
///       - {code: P01.02, name: CT secondary, address: 0x5002, choices: [1, 5], default: 1}
///       - {code: P01.03, name: Rated voltage, address: 0x5004, type: u32, min: 50, max: 500000,
///          choices: {49: auto}, models: {dmg300: 5, dmg800: 0}}
///       - repeat: 8              # `{n}` in a code, name or default counts from `first`, else 1
///         stride: 0x80
///         models: [dmg800]
///         parameters:
///           - {code: "P09.{n}.05", name: "Alarm {n} text", address: 0x5808, type: text, words: 8}
///
/// `min`, `max`, `default` and the keys of `choices` are counts; a list of choices counts from 0.
/// A row has `min` and `max`, `choices`, or both. Also `scale`, `offset`, `secret`,
/// `communication` and `adjustable`. `models` is a list, or gives each model its first firmware.
/// `{n}` has two digits in a code. A block needs no `repeat`, and passes `communication` on.
ParameterTable load_parameters(const yaml::Node& document, const ParameterTableOptions& options);

/// Ignores letter case and leading zeros: `p8.1.2` is `P08.01.02`. Null if there is none.
const Parameter* find_parameter(const ParameterTable& table, std::string_view code);

/// Whether a secret parameter is in these registers, for Adapter::holds_secret.
bool holds_secret(const ParameterTable& table, const modbus::Block& block);

} // namespace busbar::adapters
