#include "mqtt/client/reconnector.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

using namespace std::chrono_literals;
using FailureCause = ConnectFailure::FailureCause;

constexpr std::chrono::milliseconds first_delay = 250ms;
constexpr std::chrono::milliseconds longest_delay = 10s;
/// A connection that ends sooner counts as a failure, so that it is not remade in a tight loop.
constexpr auto steady_after = 30s;
/// So many connections in a row, each short and each granted at once, are no broker's restart.
constexpr int takeovers_to_suspect = 2;
constexpr auto watch_every = 2s;
/// Refused subscriptions are tried at each of so many looks, and then once in so many.
constexpr unsigned eager_looks = 30;

} // namespace

Reconnector::Reconnector(SessionOptions login, Handlers handlers)
    : login_(std::move(login)), handlers_(std::move(handlers)) {
    for (const auto& url : login_.settings.urls) {
        brokers_.push_back({.url = url});
    }
}

void Reconnector::run() {
    int failed_rounds = 0;
    int short_connections = 0;
    std::size_t failed_in_round = 0;
    for (std::size_t next = 0; !stopping(); next = (next + 1) % brokers_.size()) {
        auto& broker = brokers_[next];
        auto connection = try_broker(broker);
        if (!connection) {
            short_connections = 0;
            handlers_.closed();
            if (++failed_in_round % brokers_.size() == 0) {
                back_off(failed_rounds++);
            }
            continue;
        }
        if (short_connections == takeovers_to_suspect) {
            log::warning("the broker keeps closing the connection. The likely cause is another "
                         "bridge with the same name, as on a cloned image: both would use the "
                         "client id '{}'. Give each bridge its own name. If it has one, see "
                         "whether the broker's access rules deny one of our topics",
                         login_.client_id);
        }
        const auto since = SteadyClock::now();
        hold(std::move(connection));
        if (SteadyClock::now() - since < steady_after) {
            ++short_connections;
        } else {
            short_connections = failed_rounds = 0;
        }
        if (!stopping()) {
            log::warning("lost the broker at {}", broker.url);
        }
        failed_in_round = 0;
        back_off(failed_rounds++);
    }
}

std::unique_ptr<PahoConnection> Reconnector::try_broker(Broker& broker) {
    try {
        auto connection = negotiate(broker);
        broker.complaint.clear();
        return connection;
    } catch (const std::exception& failure) {
        if (std::exchange(broker.complaint, failure.what()) != failure.what() && !stopping()) {
            log::warning("cannot connect to the broker at {}: {}", broker.url, failure.what());
        }
        return nullptr;
    }
}

std::unique_ptr<PahoConnection> Reconnector::negotiate(Broker& broker) {
    if (login_.settings.version != ProtocolVersion::automatic) {
        return open(broker, login_.settings.version);
    }
    // One that is just starting may hang up too, and must not cost us MQTT 5: so it is asked twice.
    for (int attempt = 0; attempt < 2; ++attempt) {
        try {
            auto connection = open(broker, ProtocolVersion::v5);
            broker.speaks_v5 = true;
            return connection;
        } catch (const ConnectFailure& failure) {
            if (failure.kind() == FailureCause::wrong_version) {
                break;
            }
            if (failure.kind() != FailureCause::hung_up || broker.speaks_v5) {
                throw;
            }
        }
    }
    return open(broker, ProtocolVersion::v3_1_1);
}

std::unique_ptr<PahoConnection> Reconnector::open(const Broker& broker, ProtocolVersion version) {
    {
        const std::lock_guard lock(mutex_);
        lost_ = false;
    }
    auto connection =
        std::make_unique<PahoConnection>(login_, broker.url, version,
                                         PahoConnection::Handlers{.received = handlers_.received,
                                                                  .delivered = handlers_.delivered,
                                                                  .lost = [this] { hang_up(); }},
                                         [this] { return stopping(); });
    log::info("connected to the broker at {} with MQTT {}", broker.url,
              version == ProtocolVersion::v5 ? "5" : "3.1.1");
    return connection;
}

void Reconnector::hold(std::unique_ptr<PahoConnection> connection) {
    const auto share = [this](PahoConnection* shared) {
        const std::lock_guard lock(connection_mutex_);
        connection_ = shared;
    };
    share(connection.get());
    handlers_.opened(connection->limits());
    watch(*connection);
    share(nullptr);
    handlers_.closed();
    if (stopping()) {
        connection->disconnect();
    }
}

/// Returns when the connection has ended, which Paho does not always report, or is to end.
void Reconnector::watch(PahoConnection& connection) {
    const auto ended = [this] {
        std::unique_lock lock(mutex_);
        return changed_.wait_for(lock, watch_every, [this] { return stopping_ || lost_; });
    };
    try {
        for (unsigned look = 1; !ended() && connection.is_open(); ++look) {
            if (look <= eager_looks || look % eager_looks == 0) {
                connection.retry_subscriptions([this] { return stopping(); });
            }
        }
    } catch (const ConnectFailure& failure) {
        log::debug("giving the broker up: {}", failure.what());
    }
}

void Reconnector::back_off(int failures) {
    const auto ceiling = std::min(first_delay * (1 << std::min(failures, 8)), longest_delay);
    std::uniform_int_distribution delay(ceiling.count() / 2, ceiling.count());
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::milliseconds(delay(jitter_)),
                      [this] { return stopping_; });
}

bool Reconnector::publish(Message message, SendId ticket) {
    const std::lock_guard lock(connection_mutex_);
    return connection_ != nullptr && connection_->publish(std::move(message), ticket);
}

void Reconnector::hang_up() {
    const std::lock_guard lock(mutex_);
    lost_ = true;
    changed_.notify_all();
}

void Reconnector::stop() {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
    changed_.notify_all();
}

bool Reconnector::stopping() {
    const std::lock_guard lock(mutex_);
    return stopping_;
}

} // namespace busbar::mqtt
