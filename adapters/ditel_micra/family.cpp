#include "ditel_micra/family.hpp"

#include "ditel_micra/micra_adapter.hpp"
#include "ditel_micra/recognition.hpp"
#include "ditel_micra/tables.hpp"

namespace busbar::ditel_micra {
namespace {

device::AdapterFactory factory(profile::ProfilePtr profile, const yaml::Node& device) {
    std::optional<std::string> unit;
    if (const auto* given = device.find("display_unit")) {
        unit = given->text();
    }
    return [profile, unit] { return std::make_unique<MicraAdapter>(profile, unit); };
}

} // namespace

profile::DeviceFamily family() {
    return {.models = {"micra_e"},
            .option_keys = {"display_unit"},
            .source = profile_file,
            .factory = factory,
            .recognise_by_reads = recognise};
}

} // namespace busbar::ditel_micra
