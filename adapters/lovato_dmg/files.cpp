#include "lovato_dmg/files.hpp"

#include <algorithm>

#include "support/embedded.hpp"

namespace busbar {
EmbeddedFiles lovato_dmg_files();
}

namespace busbar::lovato_dmg {

yaml::Node parse_file(const std::string& name) {
    return yaml::parse(std::ranges::find(lovato_dmg_files(), name, &EmbeddedFile::name)->content,
                       name);
}

} // namespace busbar::lovato_dmg
