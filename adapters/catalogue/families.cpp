#include "catalogue/families.hpp"

#include "ditel_micra/family.hpp"
#include "icar_8bga/family.hpp"
#include "lovato_dcrj/family.hpp"
#include "lovato_dmg/family.hpp"
#include "lovato_rgk/family.hpp"

namespace busbar::adapters {
namespace {

/// These three families answer function 17 in one format, so each can name the others' models.
std::optional<device::Identity> find_lovato_model(const modbus::Bytes& reply) {
    for (const ModelLookup recognise :
         {lovato_dmg::recognise, lovato_rgk::recognise, icar_8bga::recognise}) {
        if (auto identity = recognise(reply)) {
            return identity;
        }
    }
    return std::nullopt;
}

} // namespace

std::vector<profile::DeviceFamily> built_in_families() {
    return {
        lovato_dmg::family(find_lovato_model),
        lovato_rgk::family(find_lovato_model),
        icar_8bga::family(find_lovato_model),
        lovato_dcrj::family(find_lovato_model),
        ditel_micra::family(),
    };
}

} // namespace busbar::adapters
