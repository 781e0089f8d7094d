#include "lovato_dmg/family.hpp"

#include "common/lovato_id.hpp"
#include "lovato_dmg/dmg_adapter.hpp"
#include "lovato_dmg/files.hpp"

namespace busbar::lovato_dmg {

namespace {

profile::ProfileFilePtr source(const std::string& /*model*/) {
    static const auto parsed =
        profile::ProfileFile::parse(file_text("dmg.yaml"), "dmg.yaml", describe_procedures);
    return parsed;
}

device::AdapterFactory factory(profile::ProfilePtr profile, const yaml::Node& /*device*/) {
    return [profile = std::move(profile)] { return std::make_unique<DmgAdapter>(profile); };
}

std::optional<device::Identity> recognise(const modbus::Bytes& report) {
    const auto id = adapters::parse_lovato_id(report);
    if (!id || !id->model.starts_with("dmg")) {
        return std::nullopt;
    }
    return id->identity();
}

} // namespace

profile::DeviceFamily family() {
    return {.models = {"dmg210", "dmg300", "dmg700", "dmg800", "dmg900", "dmed310t2", "dmecd"},
            .source = source,
            .factory = factory,
            .recognise_report = recognise};
}

} // namespace busbar::lovato_dmg
