#pragma once

#include <map>
#include <optional>
#include <vector>

#include "mqtt/client/paho_client.hpp"
#include "support/async/lifetime.hpp"

namespace busbar::mqtt {

/// Makes messages when there is room for them, so that none is built only to wait.
class MessageSource {
public:
    virtual ~MessageSource() = default;

    /// None if it has nothing now. It wakes the sender when it has.
    virtual std::optional<Message> next() = 0;
    /// It has something, or is about to.
    virtual bool busy() const = 0;
    /// A new connection, to a broker that may know nothing.
    virtual void on_opened() {}
    /// Comes after the lost messages' reports.
    virtual void on_closed() {}
};

enum class Lane {
    urgent,         ///< Acknowledged messages.
    unacknowledged, ///< QoS 0, which need not wait for the others' window.
    background,     ///< Gets a part of the window only, so it never holds the others up for long.
};

/// Decides what is published next, and keeps few messages in flight. The Asio thread only.
class Sender {
public:
    Sender(asio::io_context& io, PahoClient& link) : io_(io), link_(link) {}

    /// In order of priority.
    void add(MessageSource& source, Lane lane);
    /// Asks the sources soon.
    void wake();
    /// Asks them now. Not for a source's `next`.
    void pump();
    /// Leaves the background for the next start.
    void wind_down() { winding_down_ = true; }
    /// Nothing that would be sent is left, and nothing awaits acknowledgement.
    bool idle() const;
    bool is_open() const { return open_; }

    void on_opened(BrokerLimits limits);
    void on_closed();
    void on_delivered(SendId ticket, SendResult delivery);

private:
    struct Entry {
        MessageSource* source;
        Lane lane;
    };

    struct InFlightMessage {
        Lane lane;
        std::size_t bytes;
        std::string topic;
        std::function<void(SendResult)> done;
    };

    bool has_room(Lane lane) const;
    void send(Message message, Lane lane);
    void send_unacknowledged(Message message);
    SendId new_ticket();
    void settle(SendId ticket, SendResult delivery);
    void report_refusal(const std::string& topic, std::string_view why);

    asio::io_context& io_;
    PahoClient& link_;
    std::vector<Entry> sources_;
    BrokerLimits limits_;
    bool open_ = false;
    bool awake_ = false;
    bool winding_down_ = false;
    bool refusal_reported_ = false;

    SendId last_ticket_ = 0;
    std::map<SendId, InFlightMessage> flights_;
    std::size_t acknowledged_in_flight_ = 0;
    std::size_t background_in_flight_ = 0;
    std::size_t background_bytes_ = 0;
    std::size_t unmarked_ = 0; ///< QoS 0 messages since the last one that asked for a report.
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt
