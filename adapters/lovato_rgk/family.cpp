#include "lovato_rgk/family.hpp"

#include "lovato_rgk/rgk_adapter.hpp"
#include "support/embedded.hpp"

namespace busbar {
EmbeddedFiles lovato_rgk_files();
}

namespace busbar::lovato_rgk {
namespace {

profile::ProfileFilePtr profile_file() {
    static const auto parsed =
        profile::ProfileFile::parse(lovato_rgk_files().front().content, "rgk.yaml");
    return parsed;
}

} // namespace

profile::DeviceFamily family(adapters::ModelLookup find_model) {
    return {.models = {"rgk610", "rgk700", "rgk700sa", "rgk750", "rgk800", "rgk800sa", "rgk900",
                       "rgk900sa", "rgk900mc"},
            .source = profile_file,
            .factory = profile::factory_of<RgkAdapter>(find_model),
            .recognise_report = recognise};
}

std::optional<device::Identity> recognise(const modbus::Bytes& reply) {
    return adapters::recognise_lovato(*profile_file(), reply);
}

} // namespace busbar::lovato_rgk
