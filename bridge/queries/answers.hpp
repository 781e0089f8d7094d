#pragma once

#include "queries/query.hpp"

/// One function for each query; query.cpp has their names, arguments and access.
namespace busbar::queries {

// buses.cpp
Task<Answer> answer_buses(Request request);
Task<Answer> answer_trace(Request request);
Task<Answer> answer_registers(Request request);
/// Answers when the scan has ended. The route, which need not wait, asks the Api itself.
Task<Answer> answer_scan(Request request);

// history.cpp
Task<Answer> answer_history(Request request);
Task<Answer> answer_energy(Request request);

// status.cpp
Task<Answer> answer_alarms(Request request);
Task<Answer> answer_log(Request request);
Task<Answer> answer_settings(Request request);

} // namespace busbar::queries
