#include "common/built_in.hpp"

#include <algorithm>

#include "support/embedded.hpp"

namespace busbar {
EmbeddedFiles adapter_files();
}

namespace busbar::adapters {

yaml::Node built_in_yaml(const std::string& name) {
    return yaml::parse(std::ranges::find(adapter_files(), name, &EmbeddedFile::name)->content,
                       name);
}

profile::ProfileFilePtr built_in_profile(const std::string& name) {
    static std::mutex mutex;
    static std::map<std::string, profile::ProfileFilePtr> parsed;
    const std::scoped_lock lock(mutex);
    profile::ProfileFilePtr& file = parsed[name];
    if (!file) {
        file = std::make_shared<const profile::ProfileFile>(built_in_yaml(name));
    }
    return file;
}

} // namespace busbar::adapters
