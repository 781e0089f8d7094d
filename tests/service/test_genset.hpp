#pragma once

#include <memory>

#include "device/adapter.hpp"

namespace busbar::test {

/// The adapter of a ScriptedDevice. It has one point or command of each kind that the service
/// treats differently, and each read is one register.
///
/// Groups: `live` (`voltage`) and `status` (`alarms`), every second; `panel` (`mode`), every hour.
/// Commands: `start` (not repeatable), `stop` (vital), `set_mode` (repeatable, shown by `mode`),
/// `crank` (two starts, 5 s apart), `download` (100 rows, interruptible), `wipe` (needs `erase`),
/// and the procedures `set_clock` and `read_secret`. The mode 0 is vital.
std::unique_ptr<device::Adapter> make_test_genset();
/// The same without commands. Its description is provisional until it has been identified.
std::unique_ptr<device::Adapter> make_test_meter();

} // namespace busbar::test
