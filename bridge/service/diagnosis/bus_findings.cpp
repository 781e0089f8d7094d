#include "service/diagnosis/bus_findings.hpp"

#include "modbus/table_names.hpp"

namespace busbar::service {

Json to_json(const Registers& registers) {
    return Json::object(
        {{"bus", registers.bus},
         {"unit", registers.unit_id},
         {"table", modbus::table_names.of(registers.block.table)},
         {"address", registers.block.address},
         {"values", Json::Array(registers.values.begin(), registers.values.end())}});
}

Json to_json(const Scan& scan) {
    constexpr Names<ScanStatus, 4> statuses{{"running", "done", "cancelled", "failed"}};
    Json found = Json::array();
    for (const ScannedUnit& unit : scan.found) {
        found.push_back(Json::object({{"unit", unit.unit_id},
                                      {"model", text_or_null(unit.model)},
                                      {"title", text_or_null(unit.title)},
                                      {"candidates", unit.candidates},
                                      {"device", text_or_null(unit.device)},
                                      {"problem", text_or_null(unit.problem)}}));
    }
    Json error;
    if (scan.error) {
        error.add("code", busbar::to_string(scan.error->code())).add("message", scan.error->what());
    }
    return Json::object({{"bus", scan.bus},
                         {"units", scan.units},
                         {"status", statuses.of(scan.status)},
                         {"progress", Json::object({{"done", scan.done}, {"total", scan.total}})},
                         {"found", std::move(found)},
                         {"notes", scan.notes},
                         {"config", scan.config},
                         {"error", std::move(error)}});
}

} // namespace busbar::service
