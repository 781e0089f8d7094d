#pragma once

#include "device/session.hpp"
#include "model/command.hpp"

/// The DMG900's EN 50160 data.
namespace busbar::lovato_dmg {

CommandInfo read_quality_report_command();
CommandInfo read_quality_counters_command();
CommandInfo read_waveforms_command();

/// A row for this week, this month, this year, and each week of the year.
Task<Json> read_quality_report(device::Session& session, Json arguments);

/// A row for each raw word of each captured waveform.
Task<Json> read_waveforms(device::Session& session);

} // namespace busbar::lovato_dmg
