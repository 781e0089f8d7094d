#include "catalogue/families.hpp"

#include "ditel_micra/family.hpp"
#include "icar_8bga/family.hpp"
#include "lovato_dcrj/family.hpp"
#include "lovato_dmg/family.hpp"
#include "lovato_rgk/family.hpp"

namespace busbar::adapters {

std::vector<profile::DeviceFamily> built_in_families() {
    return {
        lovato_dmg::family(),  lovato_rgk::family(),  icar_8bga::family(),
        lovato_dcrj::family(), ditel_micra::family(),
    };
}

} // namespace busbar::adapters
