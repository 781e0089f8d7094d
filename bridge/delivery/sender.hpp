#pragma once

#include <map>
#include <string>
#include <vector>

#include "delivery/send_result.hpp"
#include "support/async/lifetime.hpp"
#include "support/async/signal.hpp"

/// What every destination needs, whatever its protocol and format. The Asio thread only.
namespace busbar::delivery {

/// Builds a message only when the Sender has room for it, so that no message is built just to wait.
class MessageSource {
public:
    virtual ~MessageSource() = default;

    /// Sends one message, or returns false. A source wakes the Sender when it has messages again.
    virtual bool send_next() = 0;
    /// Whether the source has a message, or will have one soon.
    virtual bool busy() const = 0;
    /// The receiver may have kept nothing from earlier connections.
    virtual void on_connected() {}
    /// Is called after the lost messages have been reported.
    virtual void on_disconnected() {}
};

enum class Lane {
    urgent,         ///< May use the whole window.
    unacknowledged, ///< Does not wait for the window, but only for the socket.
    background,     ///< May use a part of the window, so it never delays the other lanes for long.
};

/// Decides which source sends next, and limits the unacknowledged messages to a window.
/// A subclass for each protocol takes the messages from the sources, and tracks them here.
class Sender {
public:
    explicit Sender(async::EventLoop loop) : loop_(loop), progress_(loop) {}

    /// Sources that are added earlier have priority.
    void add(MessageSource& source, Lane lane);
    /// Asks the sources for messages soon.
    void wake();
    /// Asks the sources now. Do not call it from `send_next`.
    void pump();
    bool connected() const { return connected_; }

    /// From now on the background lane sends nothing.
    void begin_stop() { stopping_ = true; }
    bool stopping() const { return stopping_; }
    /// Waits until the other lanes are empty and acknowledged, or the connection is lost.
    Task<bool> drain(Instant deadline);

    void on_result(SendId id, SendResult result);
    void on_disconnected();

protected:
    ~Sender() = default;

    /// `receiver_window` is the number of unacknowledged messages that the receiver accepts.
    void on_connected(std::size_t receiver_window);
    /// Stops sending. A call of `on_disconnected` must follow.
    void on_send_failed() { connected_ = false; }

    /// Counts the message that a source is sending now against the window.
    SendId track(std::string address, std::size_t bytes, SendHandler done);
    /// Returns 0 for most messages. For another id, report when the message has been written.
    SendId track_unacknowledged();
    /// Logs only the first refusal of a connection.
    void log_refusal(const std::string& address, std::string_view reason);

private:
    struct SourceInLane {
        MessageSource* source;
        Lane lane;
    };

    struct InFlightMessage {
        Lane lane;
        std::size_t bytes;
        std::string address;
        SendHandler done;
    };

    bool has_room(Lane lane) const;
    bool idle() const;
    SendId add_in_flight(InFlightMessage message);
    void finish(SendId id, SendResult result);

    async::EventLoop loop_;
    async::Signal progress_;
    std::vector<SourceInLane> sources_;
    Lane current_lane_ = Lane::urgent; ///< The lane of the source that is sending.
    std::size_t window_ = 0;
    bool connected_ = false;
    bool pump_posted_ = false;
    bool stopping_ = false;
    bool refusal_logged_ = false;

    SendId last_id_ = 0;
    std::map<SendId, InFlightMessage> in_flight_;
    std::size_t window_used_ = 0;
    std::size_t background_used_ = 0;
    std::size_t background_bytes_ = 0;
    std::size_t sent_since_marker_ = 0;
    async::Lifetime lifetime_;
};

} // namespace busbar::delivery
