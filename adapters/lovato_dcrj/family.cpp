#include "lovato_dcrj/family.hpp"

#include "lovato_dcrj/dcrj_adapter.hpp"
#include "lovato_dcrj/tables.hpp"

namespace busbar::lovato_dcrj {

profile::DeviceFamily family() {
    return {
        .models = {"dcrj8", "dcrj12"},
        .source = [](const std::string& /*model*/) { return source(); },
        .factory = [](profile::ProfilePtr profile,
                      const yaml::Node& /*device*/) -> device::AdapterFactory {
            return [profile] { return std::make_unique<DcrjAdapter>(profile); };
        },
        .recognise_report = [](const modbus::Bytes& reply) -> std::optional<device::Identity> {
            const auto report = parse_dcrj_id(reply);
            return report ? std::optional(report->identity) : std::nullopt;
        },
    };
}

} // namespace busbar::lovato_dcrj
