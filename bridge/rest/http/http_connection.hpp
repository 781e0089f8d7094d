#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "model/time.hpp"
#include "rest/http/message.hpp"
#include "rest/http/socket.hpp"

struct ssl_st;

namespace busbar::rest {

/// What all workers share. Any thread may use it.
struct Crew {
    Descriptor stop_signal; ///< Readable from the moment that the server stops.
    std::atomic<bool> stopping = false;
    std::atomic<int> waiting = 0; ///< Workers that have leave to wait.
};

/// One client's socket, plain or TLS. One worker at a time has it.
class HttpConnection {
public:
    enum class Outcome { progress, blocked, closed };

    HttpConnection(Descriptor socket, const TlsContext& tls, Crew& crew);
    HttpConnection(const HttpConnection&) = delete;
    HttpConnection& operator=(const HttpConnection&) = delete;
    ~HttpConnection();

    int descriptor() const { return socket_.get(); }
    /// Whether to go on when the socket can be written to, and not when it can be read.
    bool wants_to_write() const { return wants_to_write_; }
    Instant deadline() const { return deadline_; }
    bool overdue() const { return SteadyClock::now() >= deadline_; }
    bool server_stopping() const { return crew_.stopping; }
    bool hung_up() const;
    std::chrono::milliseconds time_since_input() const;

    std::string_view input() const { return std::string_view(input_).substr(consumed_); }
    void consume(std::size_t size) { consumed_ += size; }
    /// Adds to the input what has arrived, without waiting.
    Outcome receive();
    /// Waits for more input, until the request's deadline at most.
    bool await_input();
    /// False if the client has left or is too slow.
    bool send(std::string_view data);

    /// The leave lasts until `await_request` or `begin_closing`.
    bool may_wait(Urgency urgency);

    void await_request();
    /// Closing a socket with unread input resets it, and the client may lose the answer. So only
    /// the sending side is shut, and `discard_input` lets the client finish.
    void begin_closing();
    bool closing() const { return closing_; }
    Outcome discard_input();

private:
    struct Transfer {
        Outcome outcome = Outcome::closed;
        std::size_t size = 0;
    };

    Transfer read_some(char* data, std::size_t size);
    Transfer write_some(std::string_view data);
    Transfer tls_transfer(int result);
    bool wait_until(Instant deadline);
    void stop_waiting();

    Descriptor socket_;
    std::unique_ptr<ssl_st, void (*)(ssl_st*)> tls_;
    Crew& crew_;
    std::string input_;
    std::size_t consumed_ = 0;
    Instant deadline_;
    bool idle_ = false;
    bool closing_ = false;
    bool broken_ = false;
    bool waiting_ = false;
    bool wants_to_write_ = false;
};

} // namespace busbar::rest
