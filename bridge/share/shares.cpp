#include "share/shares.hpp"

#include <algorithm>

#include "bus/arbiter.hpp"
#include "modbus/pdu.hpp"
#include "modbus/server.hpp"
#include "model/error.hpp"
#include "share/load_limiter.hpp"
#include "support/ip.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::share {

namespace {

using namespace std::chrono_literals;
using modbus::Pdu;

/// By then a client has given up, and its write must not go out.
constexpr Duration longest_wait = 3s;
/// Frees the places of clients that vanished.
constexpr Duration idle_limit = 10min;

/// Carries the clients' requests to one bus.
class Gateway {
public:
    Gateway(const asio::any_io_executor& executor, service::RawAccess& access, bus::Settings bus)
        : access_(access), bus_(std::move(bus)), pacer_(executor, bus_.share->max_load) {}

    const bus::Settings& bus() const { return bus_; }
    /// Requests that wait for their turn are dropped.
    void close() { closed_ = true; }

    bool admits(const std::string& client) {
        const std::vector<std::string>& allowed = bus_.share->allow;
        const bool admitted =
            allowed.empty() || std::ranges::any_of(allowed, [&](const std::string& range) {
                return ip::network_contains(range, client);
            });
        if (!admitted && SteadyClock::now() >= next_warning_) {
            next_warning_ = SteadyClock::now() + 1min;
            log::warning("bus {}: turned {} away, which the share's `allow` does not list", bus_.id,
                         client);
        }
        return admitted;
    }

    Task<std::optional<Pdu>> answer(modbus::Incoming incoming) {
        const modbus::ParsedRequest parsed = modbus::parse_request(incoming.pdu);
        if (parsed.refusal != 0) {
            co_return modbus::exception_reply(parsed.function, parsed.refusal);
        }
        const bool admitted = co_await pacer_.enter(SteadyClock::now() + longest_wait);
        if (!admitted) {
            co_return modbus::exception_reply(parsed.function, modbus::exception::busy);
        }
        // What a request takes beyond this, it spends in the bus's queue and not on the line.
        const Duration longest_on_line = bus_.timeout + bus::wire_time(bus_, incoming.pdu);
        const Instant start = SteadyClock::now();
        service::RawRequest request{bus_.id, incoming.unit, std::move(incoming.pdu),
                                    std::move(incoming.client), bus_.share->write};
        std::optional<Pdu> reply;
        if (!closed_) {
            reply = co_await access_.forward(std::move(request));
        }
        pacer_.leave(std::min(SteadyClock::now() - start, longest_on_line));
        co_return reply;
    }

private:
    service::RawAccess& access_;
    bus::Settings bus_;
    Pacer pacer_;
    Instant next_warning_{};
    bool closed_ = false;
};

} // namespace

struct Shares::Running {
    Running(const asio::any_io_executor& executor, service::RawAccess& access,
            const bus::Settings& bus)
        : gateway(std::make_shared<Gateway>(executor, access, bus)),
          server(
              executor, bus.share->listen,
              [to = gateway](modbus::Incoming asked) { return to->answer(std::move(asked)); },
              {.max_clients = static_cast<std::size_t>(bus.share->max_clients),
               .admits = [to = gateway](const std::string& client) { return to->admits(client); },
               .idle_limit = idle_limit}) {}
    ~Running() { gateway->close(); }

    std::shared_ptr<Gateway> gateway;
    modbus::Server server;
};

Shares::Shares(asio::any_io_executor executor, service::RawAccess& access)
    : executor_(std::move(executor)), access_(access) {}

Shares::~Shares() = default;

void Shares::apply(const std::vector<bus::Settings>& buses) {
    std::erase_if(running_, [&](const auto& entry) {
        return std::ranges::find(buses, entry.second->gateway->bus()) == buses.end();
    });
    std::vector<std::string> failures;
    for (const bus::Settings& bus : buses) {
        if (!bus.share || running_.contains(bus.id)) {
            continue;
        }
        try {
            auto running = std::make_unique<Running>(executor_, access_, bus);
            log::info("bus {} is shared at {} ({})", bus.id, to_string(running->server.endpoint()),
                      bus.share->write ? "reads and writes" : "reads only");
            running_.emplace(bus.id, std::move(running));
        } catch (const Error& error) {
            failures.push_back(fmt::format("the share of bus {}: {}", bus.id, error.what()));
        }
    }
    if (!failures.empty()) {
        throw Error(ErrorCode::offline, text::join(failures, "; "));
    }
}

} // namespace busbar::share
