#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "modbus/exchange.hpp"
#include "model/error.hpp"
#include "model/json.hpp"

/// What a raw read and a scan give.
namespace busbar::service {

struct Registers {
    std::string bus;
    int unit_id = 0;
    modbus::Block block;
    /// 0 or 1 for a bit. None for a register that may hold a password.
    std::vector<std::optional<std::uint16_t>> values;
};

enum class ScanStatus { running, done, cancelled, failed };

struct ScannedUnit {
    int unit_id = 0;
    std::string model; ///< Empty if it is not known.
    std::string title;
    std::vector<std::string> candidates;
    std::string device;  ///< The configured device at this unit id, if there is one.
    std::string problem; ///< Why no device at this unit id can be read.
};

struct Scan {
    std::string bus;
    std::string units; ///< As they were given.
    ScanStatus status = ScanStatus::running;
    std::size_t done = 0;
    std::size_t total = 0;
    std::vector<ScannedUnit> found; ///< Sorted by unit id.
    std::vector<std::string> notes;
    std::string config; ///< The lines for the units that are not configured now.
    std::optional<Error> error;

    bool finished() const { return status != ScanStatus::running; }
};

Json to_json(const Registers& registers);
Json to_json(const Scan& scan);

} // namespace busbar::service
