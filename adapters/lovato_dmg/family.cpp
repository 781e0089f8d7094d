#include "lovato_dmg/family.hpp"

#include "lovato_dmg/dmg_adapter.hpp"
#include "lovato_dmg/files.hpp"

namespace busbar::lovato_dmg {

namespace {

profile::ProfileFilePtr profile_file() {
    static const auto parsed = std::make_shared<const profile::ProfileFile>(parse_file("dmg.yaml"));
    return parsed;
}

} // namespace

profile::DeviceFamily family(adapters::ModelLookup find_model) {
    return {.models = {"dmg210", "dmg300", "dmg700", "dmg800", "dmg900", "dmed310t2", "dmecd"},
            .source = profile_file,
            .factory = profile::factory_of<DmgAdapter>(find_model),
            .recognise_report = recognise};
}

std::optional<device::Identity> recognise(const modbus::Bytes& reply) {
    return adapters::recognise_lovato(*profile_file(), reply);
}

} // namespace busbar::lovato_dmg
