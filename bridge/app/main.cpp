#include <cstdio>

#include <fmt/core.h>

#include "app/command_line.hpp"
#include "model/error.hpp"
#include "support/file.hpp"

namespace {

using namespace busbar;

int run(const app::Subcommand& command) {
    try {
        return command.run();
    } catch (const FileError& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 2;
    } catch (const Error& error) {
        fmt::print(stderr, "busbar {}: {}\n", command.name, error.what());
        return error.code() == ErrorCode::bad_argument ? 2 : 1;
    } catch (const std::exception& error) {
        fmt::print(stderr, "busbar {}: {}\n", command.name, error.what());
        return 1;
    }
}

} // namespace

int main(int argc, char** argv) {
    const std::vector commands{app::demo_command(),   app::scan_command(),    app::check_command(),
                               app::run_command(),    app::read_command(),    app::models_command(),
                               app::import_command(), app::simulate_command()};
    const auto parsed = app::parse_command_line(commands, argc, argv);
    if (const int* status = std::get_if<int>(&parsed)) {
        return *status;
    }
    return run(*std::get<const app::Subcommand*>(parsed));
}
