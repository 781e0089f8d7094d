#include <asio/io_context.hpp>

#include "app/bridge.hpp"
#include "app/commands/subcommand.hpp"

namespace busbar::app {

Subcommand run_command() {
    auto file = std::make_shared<std::string>();
    return {.name = "run",
            .summary = "Run the service. SIGHUP reloads the config, SIGTERM stops the service",
            .example = "busbar run busbar.yaml",
            .options = {{"-c,--config,CONFIG", "FILE", "The config file", file.get(), true}},
            .run = [file] {
                asio::io_context io(1);
                run_bridge(io, [file] { return config::load(*file); });
                return 0;
            }};
}

} // namespace busbar::app
