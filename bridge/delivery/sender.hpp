#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "delivery/quarantine.hpp"
#include "delivery/send_result.hpp"
#include "delivery/throttle.hpp"
#include "support/async/backoff.hpp"
#include "support/async/lifetime.hpp"
#include "support/async/signal.hpp"
#include "support/async/timer.hpp"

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
    /// Messages that were refused or set aside may be offered again.
    virtual void on_retry() {}
};

enum class Lane {
    urgent,         ///< May use the whole window.
    live,           ///< May use the whole window, but leaves some turns to the background.
    unacknowledged, ///< Does not wait for the window, but only for the socket.
    background,     ///< May use a part of the window, so it never delays the other lanes for long.
};

/// Decides which source sends next, keeps to the receiver's limits, and finds out what became of
/// each message. A subclass for each protocol takes the messages from the sources.
///
/// A receiver reads in order. So each answer shows that all earlier messages have arrived, and that
/// whatever follows the answer is no older than the question. A probe is a question with no other
/// purpose.
class Sender {
public:
    static constexpr Duration probe_period = std::chrono::seconds(2);

    /// A connection on which nothing is answered for `answer_timeout` is replaced. `receiver` is
    /// its name in the log.
    Sender(async::EventLoop loop, Duration answer_timeout, std::string receiver = "the broker")
        : loop_(loop), answer_timeout_(answer_timeout), receiver_(std::move(receiver)) {}

    const std::string& receiver() const { return receiver_; }
    /// Sends at most this many messages a second from now on. The lowest of all calls counts.
    void limit_rate(double messages_a_second) { throttle_.cap(messages_a_second); }

    /// Sources that are added earlier have priority.
    void add(MessageSource& source, Lane lane);
    /// Asks the sources for messages soon.
    void wake();
    /// Asks the sources now. Do not call it from `send_next`.
    void pump();
    bool connected() const { return connected_; }

    /// Keeps `silence` short, even if there is nothing to send.
    void probe_when_idle(bool enabled);
    /// How old a message that arrives now may be.
    Duration silence() const;

    /// Makes a new connection, because what is on its way on this one will reach nobody.
    void start_over();

    /// From now on the background lane sends nothing.
    void begin_stop() {
        stopping_ = true;
        wake();
    }
    bool stopping() const { return stopping_; }
    /// Waits until the other lanes are empty and acknowledged, or the connection is lost.
    Task<bool> drain(Instant deadline);

    void on_result(SendId id, SendResult result);
    void on_disconnected();

protected:
    ~Sender() = default;

    virtual void send_probe(SendId id) = 0;
    /// Ends the connection. A call of `on_disconnected` must follow.
    virtual void reconnect() = 0;
    /// The receiver keeps closing the connection, and no message is to blame.
    virtual void on_unexplained_breaks() = 0;

    /// `receiver_window` is the number of unacknowledged messages that the receiver accepts.
    void on_connected(std::size_t receiver_window);
    /// Stops sending. A call of `on_disconnected` must follow.
    void on_send_failed() { connected_ = false; }
    const Quarantine& quarantine() const { return quarantine_; }
    /// After trouble, every message needs an acknowledgement. Otherwise a refusal could go unseen,
    /// and events and probes would wait behind the messages that a slow uplink has not yet carried.
    bool cautious() const;
    /// Counts the message that a source is sending now against the window.
    SendId track(std::string address, std::size_t bytes, SendHandler done);
    /// A later answer acknowledges this message. Returns 0 for most messages. For another id,
    /// report when the message has been written.
    SendId track_unacknowledged(SendHandler done);
    /// Logs only the first refusal of a connection.
    void log_refusal(const std::string& address, std::string_view reason);

private:
    struct SourceInLane {
        MessageSource* source;
        Lane lane;
        async::Backoff backoff{std::chrono::milliseconds(250), std::chrono::seconds(4)};
        Instant paused_until{};
        int pauses = 0; ///< Since its last acknowledgement.
    };
    /// A message or a probe, which the receiver is to answer.
    struct Question {
        std::uint64_t number = 0; ///< Its place among all that was sent.
        Instant sent_at;
    };
    struct InFlightMessage {
        Question question;
        SourceInLane* from;
        std::size_t bytes;
        std::string address;
        SendHandler done;
        double rate;
        Instant deadline = Instant::max(); ///< Is set when a later question has been answered.
    };
    struct UnconfirmedMessage {
        std::uint64_t number;
        SendHandler done;
    };

    Instant resume_time(const SourceInLane& entry) const;
    bool send_from(SourceInLane& entry);
    bool send_in_turn(SourceInLane& entry);
    bool has_room(Lane lane) const;
    bool idle() const;
    SendId next_id();
    void probe();
    void on_answer(Question question);
    void finish(SendId id, SendResult result);
    void on_deferred(const InFlightMessage& message);
    void slow_down(const InFlightMessage& message, std::string_view reason);
    void report_unconfirmed(std::uint64_t before, SendResult result);
    void watch();
    void notice_lag(Instant now);
    void find_cause_of_break();
    void report_all_lost();
    bool probes_work() const { return probe_answered_ || !answered_; }

    async::EventLoop loop_;
    Duration answer_timeout_;
    std::string receiver_;
    async::Signal progress_{loop_};
    std::deque<SourceInLane> sources_;
    SourceInLane* current_ = nullptr; ///< The source that is sending.
    Instant now_{};                   ///< As of the present pump.
    std::size_t window_ = 0;
    bool in_session_ = false;
    bool connected_ = false;
    bool pump_posted_ = false;
    bool stopping_ = false;
    bool starting_over_ = false;
    bool refusal_logged_ = false;

    SendId last_id_ = 0;
    std::uint64_t sent_ = 0;
    std::map<SendId, InFlightMessage> in_flight_;
    std::map<SendId, Question> probes_;
    std::vector<SendId> markers_;
    std::deque<UnconfirmedMessage> unconfirmed_;
    std::uint64_t unacknowledged_sent_ = 0;
    std::size_t background_used_ = 0;
    std::size_t background_bytes_ = 0;
    int live_turns_ = 0; ///< Since the background last had a turn.

    Instant connected_at_{};
    Instant heard_at_{}; ///< When the latest question that has an answer was sent.
    Instant lagging_until_{};
    bool answered_ = false;
    bool probe_answered_ = false;
    bool probes_when_idle_ = false;

    Throttle throttle_;
    Quarantine quarantine_;
    int breaks_ = 0; ///< Short connections in a row.
    bool receiver_was_down_ = false;
    bool breaks_reported_ = false;

    async::Timer pause_timer_{loop_, [this] { pump(); }};
    async::Timer watch_timer_{loop_, [this] { watch(); }};
    async::Lifetime lifetime_;
};

} // namespace busbar::delivery
