#include <asio/io_context.hpp>
#include <fmt/core.h>

#include "app/bridge.hpp"
#include "app/commands/subcommand.hpp"
#include "support/file.hpp"

namespace busbar::app {

namespace {

struct RunArguments {
    std::string config;
    std::string last_good;
};

/// A start that fails leaves handlers in its io_context, so each start has its own.
void start_and_serve(ConfigFile& file) {
    asio::io_context io(1);
    run_bridge(io, file);
}

bool is_mistake_in_file(const std::exception& error) {
    return dynamic_cast<const FileError*>(&error) != nullptr;
}

void serve_last_good(ConfigFile& file, const RunArguments& given, const std::exception& refusal) {
    try {
        start_and_serve(file);
    } catch (const std::exception& error) {
        if (file.has_run()) {
            throw;
        }
        // The exit status tells systemd whether another start could succeed.
        const bool lasts = is_mistake_in_file(refusal) && is_mistake_in_file(error);
        throw Error(lasts ? ErrorCode::bad_argument : ErrorCode::internal,
                    fmt::format("the config {} was refused:\n{}\nThe last good config in {} was "
                                "refused too:\n{}",
                                given.config, refusal.what(), given.last_good, error.what()));
    }
}

int run_service(const RunArguments& given) {
    ConfigFile file(given.config, given.last_good);
    try {
        start_and_serve(file);
    } catch (const std::exception& refusal) {
        if (!file.fall_back(refusal)) {
            throw;
        }
        serve_last_good(file, given, refusal);
    }
    return 0;
}

} // namespace

Subcommand run_command() {
    auto given = std::make_shared<RunArguments>();
    return {.name = "run",
            .summary = "Run the service. SIGHUP reloads the config, SIGTERM stops the service",
            .example = "busbar run busbar.yaml\n"
                       "busbar run --last-good last-good.yaml busbar.yaml",
            .options = {{"-c,--config,CONFIG", "FILE", "The config file", &given->config, true},
                        {"--last-good", "FILE",
                         "Keep the last good config here, and start on it if the config is refused",
                         &given->last_good}},
            .run = [given] { return run_service(*given); }};
}

} // namespace busbar::app
