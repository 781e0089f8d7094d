#include "app/direct_device.hpp"

#include <asio/io_context.hpp>
#include <fmt/core.h>

#include "app/commands/common.hpp"
#include "modbus/serial_port.hpp"
#include "scan/direct_session.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::app {

namespace {

bus::Settings bus_settings_of(const BusArguments& given, int unit_id) {
    const auto timeout = parse_duration(given.timeout);
    require_argument(timeout > Duration::zero(),
                     "--timeout must be a duration such as 500ms or 2s");
    bus::Settings settings = scan::settings_for(given.url, given.link);
    settings.timeout = *timeout;
    settings.echo = given.echo;
    settings.endpoint.baud = modbus::checked_baud(given.baud);
    settings.endpoint.format = modbus::parse_format(given.format);
    settings.endpoint.rs485 = given.rs485 && settings.endpoint.is_serial();
    const int least = settings.endpoint.framing == modbus::Framing::mbap ? 0 : 1;
    require_argument(unit_id >= least && unit_id <= 255,
                     fmt::format("--unit must be from {} to 255", least));
    return settings;
}

Task<> require_free_port(modbus::Link& link, int unit_id) {
    try {
        co_await link.open(link.now());
    } catch (const modbus::PortInUse& error) {
        throw ask_the_bridge(
            error, fmt::format("registers?unit={}&table=input&address=1&count=2", unit_id), "");
    } catch (const Error&) {
        co_return; // The first request reports it, after the other arguments have been checked.
    }
}

} // namespace

std::vector<CliOption> BusArguments::options() {
    return with_link_options(
        {
            {"--baud", "RATE", "The baud rate (default 9600)", &baud},
            {"--format", "FORMAT", "Data bits, parity and stop bits (default 8N1)", &format},
            {"--timeout", "TIME", "How long to wait for a reply (default 500ms)", &timeout},
            {"--echo", "", "The RS-485 adapter receives its own requests back", &echo},
            {"--rs485", "", "Let the kernel switch the transceiver's direction", &rs485},
        },
        link);
}

Error ask_the_bridge(const Error& port_in_use, std::string_view route, std::string_view options) {
    return {port_in_use.code(),
            fmt::format("{}.\nIf Busbar is running on this port, ask it instead. Replace BUS with "
                        "the id of the bus in its config:\n"
                        "  curl 'localhost:8080/api/v1/buses/BUS/{}'{}",
                        port_in_use.what(), route, options)};
}

void run_on_device(const BusArguments& bus, int unit_id,
                   const std::function<Task<>(device::Session&)>& work) {
    asio::io_context io(1);
    const bus::Settings settings = bus_settings_of(bus, unit_id);
    const auto link = modbus::make_link(io.get_executor(), settings.endpoint);
    if (settings.endpoint.transport == modbus::Transport::dial_in) {
        async::EventLoop(io).run(scan::open_patiently(*link, settings.endpoint));
    } else if (settings.endpoint.is_serial()) {
        async::EventLoop(io).run(require_free_port(*link, unit_id));
    }
    bus::Arbiter arbiter(io.get_executor(), settings, link);
    scan::DirectSession session(async::EventLoop(io), arbiter, static_cast<std::uint8_t>(unit_id));
    async::EventLoop(io).run(work(session));
}

} // namespace busbar::app
