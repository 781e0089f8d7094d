#include "lovato_dmg/wiring_test.hpp"

#include <array>

#include "lovato_dmg/registers.hpp"

namespace busbar::lovato_dmg {

namespace {

/// The manual gives no waiting time, but a result that is read too soon could be from the previous
/// test.
constexpr auto test_time = std::chrono::seconds(1);

/// By bit.
constexpr std::array<std::string_view, 17> findings{
    "No voltage on L1", "No voltage on L2", "No voltage on L3",     "No current on L1",
    "No current on L2", "No current on L3", "Wrong phase sequence", "Phases unbalanced",
    "CT1 inverted",     "CT2 inverted",     "CT3 inverted",         "CT1 on phase L2",
    "CT1 on phase L3",  "CT2 on phase L1",  "CT2 on phase L3",      "CT3 on phase L1",
    "CT3 on phase L2"};

Json to_result(std::uint32_t bits) {
    Json faults = Json::array();
    for (std::size_t bit = 0; bit < 32; ++bit) {
        if (((bits >> bit) & 1U) != 0) {
            faults.push_back(bit < findings.size() ? std::string(findings[bit])
                                                   : "Unknown finding, bit " + std::to_string(bit));
        }
    }
    return Json::object({{"ok", bits == 0}, {"faults", faults}});
}

Task<Json> test_wiring(device::Session& session, const Json& /*none*/) {
    session.step("Testing the wiring");
    co_await session.write_register(address::command, wiring_test_command,
                                    device::Handling::idempotent);
    co_await session.pause(test_time);
    const auto result = co_await session.read_input(address::wiring_result, 2);
    co_return to_result(long_at(result));
}

} // namespace

device::Procedure wiring_test_procedure() {
    return {.info = {.name = "test_wiring",
                     .summary = "Check the voltage and CT connections, under load",
                     .access = Access::operate,
                     .procedure = true},
            .run = test_wiring};
}

} // namespace busbar::lovato_dmg
