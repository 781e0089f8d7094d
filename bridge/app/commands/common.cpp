#include "app/commands/common.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include "support/text.hpp"

namespace busbar::app {

void require_argument(bool valid, const std::string& message) {
    if (!valid) {
        throw Error(ErrorCode::bad_argument, message);
    }
}

adapters::Catalogue catalogue_with(const std::string& profiles) {
    adapters::Catalogue catalogue;
    if (!profiles.empty()) {
        catalogue.add_profiles(profiles);
    }
    return catalogue;
}

std::string known_model(const adapters::Catalogue& catalogue, std::string_view name) {
    std::string model = text::lower(name);
    if (!catalogue.has(model)) {
        throw Error(
            ErrorCode::bad_argument,
            fmt::format("unknown model '{}'{}", name, text::suggestion(name, catalogue.models())));
    }
    return model;
}

void raise_descriptor_limit() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        ::setrlimit(RLIMIT_NOFILE, &limit);
    }
}

} // namespace busbar::app
