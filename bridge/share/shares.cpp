#include "share/shares.hpp"

#include <algorithm>

#include "bus/arbiter.hpp"
#include "modbus/pdu.hpp"
#include "modbus/server.hpp"
#include "model/error.hpp"
#include "support/async/lock.hpp"
#include "support/ip.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::share {

namespace {

using namespace std::chrono_literals;
using modbus::Pdu;

/// After this time the client has given up, so its write must not be sent.
constexpr Duration queue_timeout = 3s;
/// Frees the connections of clients that disappeared without closing them.
constexpr Duration idle_timeout = 10min;
/// This much idle time can be saved up, so that an occasional request never waits.
constexpr Duration max_credit = 1s;

/// Forwards the clients' requests to one bus, one at a time and in the order of their arrival, and
/// limits them to a percentage of the bus's time.
class ShareGateway {
public:
    ShareGateway(async::EventLoop loop, service::RawAccess& access, bus::Settings bus)
        : loop_(loop), access_(access), bus_(std::move(bus)) {}

    const bus::Settings& bus() const { return bus_; }
    /// Drops the requests that are still queued.
    void close() { closed_ = true; }

    bool is_allowed(const std::string& client) {
        const bool admitted = ip::is_allowed(client, bus_.share->allow);
        if (!admitted && loop_.now() >= next_warning_) {
            next_warning_ = loop_.now() + 1min;
            log::warning("bus {}: turned {} away, which the share's `allow` does not list", bus_.id,
                         client);
        }
        return admitted;
    }

    Task<std::optional<Pdu>> answer(modbus::ClientRequest received) {
        const modbus::ParsedRequest parsed = modbus::parse_request(received.pdu);
        if (parsed.exception_code != 0) {
            co_return modbus::exception_reply(parsed.function, parsed.exception_code);
        }
        const Instant deadline = loop_.now() + queue_timeout;
        const async::Lock::Claim claim(lock_);
        const bool is_next = co_await claim.wait(deadline);
        if (is_next && loop_.now() < resume_at_) {
            co_await loop_.sleep(std::min(resume_at_, deadline) - loop_.now());
        }
        if (!is_next || loop_.now() >= deadline) {
            co_return modbus::exception_reply(parsed.function, modbus::exception::busy);
        }
        // Any time beyond this was spent in the bus's queue, and does not count as load.
        const Duration max_bus_time = bus_.timeout + bus::wire_time(bus_, received.pdu);
        const Instant start = loop_.now();
        service::RawRequest request{bus_.id, received.unit_id, std::move(received.pdu),
                                    std::move(received.client), bus_.share->write};
        std::optional<Pdu> reply;
        if (!closed_) {
            reply = co_await access_.forward(std::move(request));
        }
        const Duration bus_time = std::min(loop_.now() - start, max_bus_time);
        resume_at_ = std::max(resume_at_, loop_.now() - bus_time - max_credit) +
                     bus_time * 100 / bus_.share->max_load;
        co_return reply;
    }

private:
    async::EventLoop loop_;
    service::RawAccess& access_;
    bus::Settings bus_;
    async::Signal signal_{loop_};
    async::Lock lock_{signal_};
    Instant resume_at_{}; ///< From this time, the past requests are within the percentage.
    Instant next_warning_{};
    bool closed_ = false;
};

} // namespace

struct Shares::RunningShare {
    RunningShare(async::EventLoop loop, service::RawAccess& access, const bus::Settings& bus)
        : gateway(std::make_shared<ShareGateway>(loop, access, bus)),
          server(
              loop, bus.share->listen,
              [target = gateway](modbus::ClientRequest request) {
                  return target->answer(std::move(request));
              },
              {.max_clients = static_cast<std::size_t>(bus.share->max_clients),
               .is_allowed = [target = gateway](
                                 const std::string& client) { return target->is_allowed(client); },
               .idle_timeout = idle_timeout}) {}
    ~RunningShare() { gateway->close(); }

    std::shared_ptr<ShareGateway> gateway;
    modbus::Server server;
};

Shares::Shares(async::EventLoop loop, service::RawAccess& access) : loop_(loop), access_(access) {}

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
            auto running = std::make_unique<RunningShare>(loop_, access_, bus);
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
