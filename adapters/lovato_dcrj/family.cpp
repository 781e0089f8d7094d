#include "lovato_dcrj/family.hpp"

#include "lovato_dcrj/dcrj_adapter.hpp"
#include "lovato_dcrj/tables.hpp"

namespace busbar::lovato_dcrj {

profile::DeviceFamily family(adapters::ModelLookup find_model) {
    return {
        .models = {"dcrj8", "dcrj12"},
        .source = profile_file,
        .factory = profile::factory_of<DcrjAdapter>(find_model),
        .recognise_report = [](const modbus::Bytes& reply) -> std::optional<device::Identity> {
            const auto id = parse_dcrj_id(reply);
            return id ? std::optional(id->identity) : std::nullopt;
        },
    };
}

} // namespace busbar::lovato_dcrj
