#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <random>
#include <vector>

#include "mqtt/client/paho_connection.hpp"

namespace busbar::mqtt {

/// Keeps a connection to one of the brokers: tries them in turn, backs off, and says in the log
/// what is wrong. `run` takes a thread of its own; any thread may call the rest.
class Reconnector {
public:
    /// `opened` and `closed` are called on the dialler's thread, the others on Paho's.
    struct Handlers {
        std::function<void(BrokerLimits)> opened;
        std::function<void()> closed; ///< After a failed attempt too.
        std::function<void(ReceivedMessage)> received;
        std::function<void(SendId, SendResult)> delivered;
    };

    Reconnector(SessionOptions login, Handlers handlers);

    /// Returns after `stop`.
    void run();
    void stop();
    /// Drops the connection for another.
    void hang_up();
    /// False, and no report will come, if there is no connection.
    bool publish(Message message, SendId ticket);

private:
    struct Broker {
        std::string url;
        std::string complaint; ///< The last one logged.
        bool speaks_v5 = false;
    };

    std::unique_ptr<PahoConnection> try_broker(Broker& broker);
    std::unique_ptr<PahoConnection> negotiate(Broker& broker);
    std::unique_ptr<PahoConnection> open(const Broker& broker, ProtocolVersion version);
    void hold(std::unique_ptr<PahoConnection> connection);
    void watch(PahoConnection& connection);
    void back_off(int failures);
    bool stopping();

    SessionOptions login_;
    Handlers handlers_;
    std::vector<Broker> brokers_;
    std::minstd_rand jitter_{std::random_device()()};

    std::mutex mutex_;
    std::condition_variable changed_;
    bool stopping_ = false;
    bool lost_ = false;

    /// Paho calls `hang_up` under the lock that `publish` waits for, so these cannot share one.
    std::mutex connection_mutex_;
    PahoConnection* connection_ = nullptr;
};

} // namespace busbar::mqtt
