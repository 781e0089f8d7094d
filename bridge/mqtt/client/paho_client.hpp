#pragma once

#include <memory>
#include <thread>

#include "mqtt/client/paho_connection.hpp"

namespace asio {
class io_context;
}

namespace busbar::mqtt {

/// The way to the broker, for the Asio thread: runs the Reconnector, and brings what happens on its
/// and Paho's threads over in order and in batches.
class PahoClient {
public:
    class ClientListener {
    public:
        virtual ~ClientListener() = default;

        virtual void on_opened(BrokerLimits limits) = 0;
        /// The connection ended, or an attempt failed.
        virtual void on_closed() = 0;
        virtual void on_received(const ReceivedMessage& message) = 0;
        virtual void on_delivered(SendId ticket, SendResult delivery) = 0;
    };

    PahoClient(asio::io_context& io, SessionOptions login, ClientListener& listener);
    /// Does not wait for a thread that is held up, as it may be by a name lookup.
    ~PahoClient();
    PahoClient(const PahoClient&) = delete;
    PahoClient& operator=(const PahoClient&) = delete;

    void start();
    void stop();
    bool stopped() const;

    /// False if the connection is lost; `on_closed` follows.
    bool publish(Message message, SendId ticket);

private:
    class CallbackQueue;
    std::shared_ptr<CallbackQueue> crossing_;
    std::thread thread_;
};

} // namespace busbar::mqtt
