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

std::vector<CliOption> with_link_options(std::vector<CliOption> options,
                                         scan::LinkArguments& link) {
    options.insert(
        options.end(),
        {{"--connect-delay", "TIME", "How long to wait after connecting", &link.connect_delay},
         {"--lenient", "", "Accept Modbus TCP replies with a wrong header", &link.lenient},
         {"--allow", "ADDRESS", "For a +listen URL: who may connect", &link.allow}});
    return options;
}

void raise_descriptor_limit() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        ::setrlimit(RLIMIT_NOFILE, &limit);
    }
}

} // namespace busbar::app
