#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "rest/http/connection_pool.hpp"
#include "rest/http/tls_context.hpp"

struct bio_st;

namespace busbar::rest {

/// Buffered input and output with deadlines on one client's socket, with or without TLS.
class HttpConnection {
public:
    HttpConnection(int socket, const TlsContext& tls, ConnectionPool& pool);

    int socket() const { return socket_; }
    bool server_stopping() const { return pool_.stopping(); }
    bool disconnected() const;
    std::chrono::milliseconds time_since_input() const;

    std::string_view input() const { return std::string_view(input_).substr(consumed_); }
    void consume(std::size_t size) { consumed_ += size; }
    /// Waits for more input. False if the connection has ended or the request has timed out.
    bool receive();
    bool timed_out() const { return SteadyClock::now() >= deadline_; }
    /// Waits for the first byte of a further request, and starts the timeout of that request.
    bool await_next_request();

    /// Each returns false if the client has disconnected or reads too slowly.
    bool write(std::string_view data);
    bool flush();

    /// Closing a socket with unread input resets it, and the client may then lose the response.
    /// So this ends the output only, and discards the input until the client closes.
    void linger();

private:
    bool send(std::string_view data);
    bool wait_to_retry(Instant deadline);

    int socket_;
    ConnectionPool& pool_;
    std::unique_ptr<bio_st, void (*)(bio_st*)> bio_;
    std::string input_;
    std::size_t consumed_ = 0;
    std::string output_;
    Instant deadline_;
    bool send_failed_ = false;
};

} // namespace busbar::rest
