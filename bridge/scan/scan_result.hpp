#pragma once

#include <optional>
#include <string>
#include <vector>

#include "modbus/endpoint.hpp"
#include "model/json.hpp"
#include "model/time.hpp"

namespace busbar::scan {

struct FoundUnit {
    int unit = 0;
    modbus::Endpoint setting;
    std::string model; ///< Empty if unknown.
    std::string firmware;
    std::string evidence;  ///< What it answered, in words.
    bool conflict = false; ///< Its replies come doubled or garbled, as those of two units do.
    bool slow = false;     ///< It missed the scan's timeout.
};

struct Findings {
    std::vector<FoundUnit> units;
    std::vector<std::string> notes; ///< Diagnoses of the line as a whole.
    bool echo = false;
};

/// "unit 1: dmg800, firmware 9"
std::string describe(const FoundUnit& found);
/// One object for each unit.
Json to_json(const Findings& findings);
/// A commented config; empty if no unit was found. `live_every` replaces the models' own period.
std::string to_config(const Findings& findings, std::optional<Duration> live_every = {});

} // namespace busbar::scan
