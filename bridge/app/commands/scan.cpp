#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <memory>

#include <unistd.h>

#include "app/bus_plan.hpp"
#include "app/commands/common.hpp"
#include "app/commands/subcommand.hpp"
#include "app/direct_device.hpp"
#include "config/config.hpp"
#include "modbus/serial_port.hpp"
#include "profile/profile.hpp"
#include "scan/scanner.hpp"
#include "support/async/event_loop.hpp"

#include <asio/io_context.hpp>
#include <asio/signal_set.hpp>
#include <fmt/core.h>

namespace busbar::app {

namespace {

struct ScanArguments {
    scan::PlanArguments choices;
    std::string profiles;
    bool json = false;
};

/// On a terminal, progress is one line that is overwritten. A log file gets only the results.
scan::Scanner::ScanCallbacks on_stderr() {
    const bool terminal = ::isatty(STDERR_FILENO) == 1;
    const std::string_view erase_line = terminal ? "\r\033[K" : "";
    return {.on_progress =
                [=](const std::string& text) {
                    if (terminal) {
                        fmt::print(stderr, "{}{}", erase_line, text);
                    }
                },
            .on_message =
                [=](const std::string& text) { fmt::print(stderr, "{}{}\n", erase_line, text); }};
}

Task<> scan_until_interrupted(scan::Scanner& scanner, device::Recogniser recognise,
                              asio::io_context& io) {
    asio::signal_set signals(io, SIGINT, SIGTERM);
    signals.async_wait([&scanner](asio::error_code cancelled, int /*number*/) {
        if (!cancelled) {
            scanner.interrupt();
        }
    });
    co_await scanner.run(std::move(recognise));
}

bool fits_the_bus(const std::string& config_text) {
    const auto plant = config::parse(yaml::parse(config_text, "the scan's config")).plant;
    return std::ranges::all_of(plant.buses, [&](const bus::Settings& bus) {
        return plan_bus(bus, plant.devices).share_of_time <= high_load;
    });
}

/// At 9600 baud, three devices polled every second already fill a bus.
std::string config_that_fits(const scan::ScanResult& result) {
    std::string text = to_config(result);
    for (const int seconds : {2, 3, 5, 10, 15}) {
        if (text.empty() || fits_the_bus(text)) {
            break;
        }
        text = to_config(result, std::chrono::seconds(seconds));
    }
    return text;
}

/// The factory settings need every profile, so they are left out unless `all` are to be tried.
scan::KnownModels known_models(const adapters::Catalogue& catalogue, bool all) {
    scan::KnownModels known;
    for (const std::string& model : all ? catalogue.models() : std::vector<std::string>()) {
        const profile::ProfilePtr profile = catalogue.profile(model);
        for (const auto& [baud, format] : profile->factory_settings) {
            known.factory_settings.emplace_back(baud, format);
        }
        if (profile->factory_unit) {
            known.factory_unit_ids.push_back(*profile->factory_unit);
        }
    }
    known.longest_gap = catalogue.longest_gap();
    return known;
}

int run_scan(const ScanArguments& options) {
    const scan::Scanner::ScanCallbacks callbacks = on_stderr();
    const adapters::Catalogue catalogue = catalogue_with(options.profiles);
    scan::ScanPlan plan =
        scan::make_plan(options.choices, known_models(catalogue, options.choices.all));
    asio::io_context io;
    scan::Scanner scanner(async::EventLoop(io), std::move(plan), callbacks);
    try {
        async::EventLoop(io).run(scan_until_interrupted(scanner, catalogue.recogniser(), io));
    } catch (const modbus::PortInUse& error) {
        const std::string& given = options.choices.unit_ids;
        const Json body = Json::object({{"units", given.empty() ? scan::default_unit_ids : given}});
        throw ask_the_bridge(error, "scan",
                             fmt::format(" -H 'Prefer: wait=600' -d '{}'", body.dump()));
    }

    scan::ScanResult result = scanner.result();
    if (!options.profiles.empty()) {
        // The config may be saved in any folder.
        result.profiles = std::filesystem::absolute(options.profiles).lexically_normal();
    }
    const std::size_t found = result.devices.size();
    callbacks.on_message(fmt::format("found {} device{}", found, found == 1 ? "" : "s"));
    fmt::print("{}", options.json ? to_json(result).dump() + "\n" : config_that_fits(result));
    return found > 0 ? 0 : 1;
}

} // namespace

Subcommand scan_command() {
    const auto options = std::make_shared<ScanArguments>();
    scan::PlanArguments& choices = options->choices;
    return {.name = "scan",
            .summary =
                "Find the devices on a bus, and print a config for them. Writes nothing to them",
            .example = "busbar scan rtu:///dev/ttyUSB0 > busbar.yaml\n"
                       "busbar scan rtu:///dev/ttyUSB0 --units 1-10 --all\n"
                       "busbar scan tcp://192.168.1.50:502 --json",
            .options = with_link_options(
                {
                    {"URL", "", "The port or address, as in a config", &choices.url, true},
                    {"--units", "LIST", "The unit ids to try; 1-32 by default", &choices.unit_ids},
                    {"--baud", "LIST", "Such as 9600,19200; 9600 by default", &choices.bauds},
                    {"--format", "LIST", "Such as 8N1,8E1; 8N1 by default", &choices.formats},
                    {"--framing", "LIST", "Any of rtu, ascii and tcp; as in the URL by default",
                     &choices.framings},
                    {"--all", "",
                     "Try every usual setting, the factory settings first, until a device answers",
                     &choices.all},
                    {"--timeout", "TIME", "How long to wait for a reply; 130ms by default",
                     &choices.timeout},
                    {"--rs485", "", "Let the kernel switch the transceiver's direction",
                     &choices.rs485},
                    {"--profiles", "DIR", "A folder of your own profiles, to recognise too",
                     &options->profiles},
                    {"--json", "", "Print a JSON list instead of a config", &options->json},
                },
                choices.link),
            .run = [options] { return run_scan(*options); },
            .quiet = true};
}

} // namespace busbar::app
