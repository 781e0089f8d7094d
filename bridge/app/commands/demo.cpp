#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <asio/io_context.hpp>
#include <fmt/core.h>

#include "app/bridge.hpp"
#include "app/commands/subcommand.hpp"
#include "app/demo_past.hpp"
#include "app/local_broker.hpp"
#include "catalogue/catalogue.hpp"
#include "simulator/bus_server.hpp"

namespace busbar::app {

namespace {

constexpr int usual_http_port = 8080;

constexpr const char* plant = R"(name: demo
data_dir: {folder}
http:
  listen: 127.0.0.1:{port}
buses:
  panel:
    url: {url}
devices:
  main_meter: {{bus: panel, unit: 1, model: dmg800, name: Main incomer, access: configure,
               watch_settings: 24h}}
  workshop_meter: {{bus: panel, unit: 2, model: dmg210, name: Workshop feeder, access: configure}}
  genset: {{bus: panel, unit: 3, model: rgk800, name: Standby genset, access: configure,
           temperature_unit: celsius, fuel_unit: litre}}
  capacitors: {{bus: panel, unit: 4, model: dcrj12, name: Capacitor bank, access: configure}}
  panel_meter: {{bus: panel, unit: 5, model: micra_e, name: Panel meter, access: configure}}
)";

struct DemoArguments {
    std::optional<int> port;
    bool no_mqtt = false;
    int history_days = 40;
};

class TemporaryFolder {
public:
    TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "busbar-demo-XXXXXX") {
        if (::mkdtemp(path_.data()) == nullptr) {
            throw std::system_error(errno, std::generic_category(), "cannot make " + path_);
        }
    }
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

void print_first_steps(const std::string& url, const LocalBroker* broker, bool no_mqtt) {
    fmt::print("\nA simulated plant is running. Open {0}/ in a browser, or try:\n\n"
               "  curl {0}/api/v1/devices/main_meter/state\n",
               url);
    if (broker != nullptr) {
        fmt::print("  mosquitto_sub -h 127.0.0.1 -p {} -v -t 'busbar/demo/+/state/live'\n",
                   broker->port());
    } else if (!no_mqtt) {
        fmt::print("\nInstall Mosquitto to see the MQTT side too.\n");
    }
    fmt::print("\nCtrl-C stops it.\n\n");
    std::fflush(stdout);
}

int demo(const DemoArguments& given) {
    if (given.port && (*given.port < 0 || *given.port > 0xFFFF)) {
        throw Error(ErrorCode::bad_argument, "--port must be from 0 to 65535");
    }
    if (given.history_days < 0 || given.history_days > 400) {
        throw Error(ErrorCode::bad_argument, "--history-days must be from 0 to 400");
    }
    const TemporaryFolder folder;
    const auto broker = given.no_mqtt ? nullptr : LocalBroker::start(folder.path());
    asio::io_context io(1);
    const simulator::BusServer server(
        io, adapters::Catalogue(),
        {.url = "tcp://127.0.0.1:0",
         .devices = {"dmg800:1", "dmg210:2", "rgk800:3,outage_every=300", "dcrj12:4",
                     "micra_e:5"}});

    auto text = fmt::format(plant, fmt::arg("folder", yaml::quote(folder.path())),
                            fmt::arg("port", given.port.value_or(free_port(usual_http_port))),
                            fmt::arg("url", server.url()));
    if (broker) {
        text += fmt::format("mqtt:\n  url: mqtt://127.0.0.1:{}\n", broker->port());
    }
    DemoPast past{std::chrono::days(given.history_days)};
    const std::string path = folder.path() + "/busbar.yaml";
    std::ofstream(path) << text;
    ConfigFile file(path);
    run_bridge(io, file, [&](const std::string& url, service::Service& service) {
        past.attach(service);
        print_first_steps(url, broker.get(), given.no_mqtt);
    });
    return 0;
}

} // namespace

Subcommand demo_command() {
    auto given = std::make_shared<DemoArguments>();
    return {.name = "demo",
            .summary = "Run the service on a simulated plant, with Mosquitto if it is installed",
            .example = "busbar demo",
            .options = {{"--port", "PORT",
                         "The HTTP port (default 8080, or a free port if 8080 is in use)",
                         &given->port},
                        {"--no-mqtt", "", "Do not start an MQTT broker", &given->no_mqtt},
                        {"--history-days", "DAYS",
                         "How many days of simulated history to start with (default 40)",
                         &given->history_days}},
            .run = [given] { return demo(*given); }};
}

} // namespace busbar::app
