#include "lovato_rgk/family.hpp"

#include "lovato_rgk/rgk_adapter.hpp"
#include "support/embedded.hpp"

namespace busbar {
EmbeddedFiles lovato_rgk_files();
}

namespace busbar::lovato_rgk {

profile::DeviceFamily family() {
    return lovato_menu::family_of<RgkAdapter>({"rgk610", "rgk700", "rgk700sa", "rgk750", "rgk800",
                                               "rgk800sa", "rgk900", "rgk900sa", "rgk900mc"},
                                              lovato_rgk_files().front());
}

} // namespace busbar::lovato_rgk
