#include <csignal>
#include <cstdio>

#include "app/commands/common.hpp"
#include "app/commands/subcommand.hpp"
#include "simulator/bus_server.hpp"

#include <asio/io_context.hpp>
#include <asio/signal_set.hpp>
#include <fmt/core.h>

namespace busbar::app {
namespace {

struct SimulateArguments {
    simulator::BusServerSettings line;
    std::string profiles;
};

/// A line for each run of like units.
void print_units(const std::vector<simulator::BusServer::ServedDevice>& units) {
    for (std::size_t first = 0, last = 0; first < units.size(); first = ++last) {
        while (last + 1 < units.size() && units[last + 1].model == units[first].model &&
               units[last + 1].unit_id == units[last].unit_id + 1) {
            ++last;
        }
        const auto ids =
            first == last ? fmt::format("unit {}", units[first].unit_id)
                          : fmt::format("units {}-{}", units[first].unit_id, units[last].unit_id);
        fmt::print("  {}: {}\n", ids, units[first].model);
    }
}

int simulate(const SimulateArguments& given) {
    raise_descriptor_limit();
    asio::io_context io(1);
    asio::signal_set signals(io, SIGINT, SIGTERM);
    signals.async_wait([&io](const std::error_code& /*error*/, int /*signal*/) { io.stop(); });

    const simulator::BusServer line(io, catalogue_with(given.profiles), given.line);
    fmt::print("Simulating at {}\n", line.url());
    print_units(line.devices());
    std::fflush(stdout);
    io.run();
    return 0;
}

} // namespace

Subcommand simulate_command() {
    auto given = std::make_shared<SimulateArguments>();
    return {
        .name = "simulate",
        .summary = "Serve simulated devices",
        .example = "busbar simulate tcp://127.0.0.1:1502 dmg800:1 rgk800:2 dcrj12:3\n"
                   "busbar simulate rtu:///dev/ttyUSB0 --baud 19200 dmg210:1-8",
        .options = {{"URL", "", "Where to answer, as a bus's URL; port 0 takes a free one",
                     &given->line.url, true},
                    {"MODEL", "",
                     "MODEL[:UNIT][,KEY=VALUE...]; UNIT is an id or a range, by default the "
                     "lowest free id",
                     &given->line.devices, true},
                    {"--baud", "RATE", "Of a serial port (default 9600)", &given->line.baud},
                    {"--format", "FORMAT", "Of a serial port (default 8N1)", &given->line.format},
                    {"--profiles", "FOLDER", "Your own profiles", &given->profiles}},
        .run = [given] { return simulate(*given); }};
}

} // namespace busbar::app
