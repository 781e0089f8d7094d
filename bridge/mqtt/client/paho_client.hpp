#pragma once

#include <memory>
#include <thread>

#include "mqtt/client/paho_connection.hpp"

namespace asio {
class io_context;
}

namespace busbar::mqtt {

/// The way to the broker, for the Asio thread: runs the Dialler, and brings what happens on its
/// and Paho's threads over in order and in batches.
class Link {
public:
    class Listener {
    public:
        virtual ~Listener() = default;

        virtual void on_opened(BrokerLimits limits) = 0;
        /// The connection ended, or an attempt failed.
        virtual void on_closed() = 0;
        virtual void on_received(const Incoming& message) = 0;
        virtual void on_delivered(Ticket ticket, Delivery delivery) = 0;
    };

    Link(asio::io_context& io, Login login, Listener& listener);
    /// Does not wait for a thread that is held up, as it may be by a name lookup.
    ~Link();
    Link(const Link&) = delete;
    Link& operator=(const Link&) = delete;

    void start();
    void stop();
    bool stopped() const;

    /// False if the connection is lost; `on_closed` follows.
    bool publish(Message message, Ticket ticket);

private:
    class Crossing;
    std::shared_ptr<Crossing> crossing_;
    std::thread thread_;
};

} // namespace busbar::mqtt
