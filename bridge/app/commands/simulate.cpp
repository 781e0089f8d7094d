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
    simulator::BusServerSettings server;
    std::string profiles;
};

/// Prints one line for each range of unit ids that have the same model.
void print_devices(const std::vector<simulator::BusServer::ServedDevice>& devices) {
    for (std::size_t first = 0, last = 0; first < devices.size(); first = ++last) {
        while (last + 1 < devices.size() && devices[last + 1].model == devices[first].model &&
               devices[last + 1].unit_id == devices[last].unit_id + 1) {
            ++last;
        }
        const auto ids = first == last ? fmt::format("unit {}", devices[first].unit_id)
                                       : fmt::format("units {}-{}", devices[first].unit_id,
                                                     devices[last].unit_id);
        fmt::print("  {}: {}\n", ids, devices[first].model);
    }
}

int simulate(const SimulateArguments& given) {
    raise_descriptor_limit();
    asio::io_context io(1);
    asio::signal_set signals(io, SIGINT, SIGTERM);
    signals.async_wait([&io](const std::error_code& /*error*/, int /*signal*/) { io.stop(); });

    const simulator::BusServer server(io, catalogue_with(given.profiles), given.server);
    fmt::print("Simulating at {}\n", server.url());
    print_devices(server.devices());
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
        .options = {{"URL", "",
                     "Where to listen, written as the URL of a bus; port 0 chooses a free port",
                     &given->server.url, true},
                    {"MODEL", "",
                     "MODEL[:UNIT][,KEY=VALUE...]; UNIT is a unit id or a range, by default the "
                     "lowest free id",
                     &given->server.devices, true},
                    {"--baud", "RATE", "The baud rate of a serial port (default 9600)",
                     &given->server.baud},
                    {"--format", "FORMAT", "The format of a serial port (default 8N1)",
                     &given->server.format},
                    {"--gateway", "KEY=VALUE,...",
                     "Behave like a flawed gateway, such as timeout=1s or transaction_id=0",
                     &given->server.gateway},
                    {"--profiles", "FOLDER", "A folder of your own profiles", &given->profiles}},
        .run = [given] { return simulate(*given); }};
}

} // namespace busbar::app
