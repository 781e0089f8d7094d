#include "rest/http/http_connection.hpp"

#include <array>
#include <cerrno>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <openssl/err.h>
#include <openssl/ssl.h>

#include "rest/http/limits.hpp"

namespace busbar::rest {
namespace {

/// Takes a whole TLS record, so that no input stays inside OpenSSL, where epoll cannot see it.
using Buffer = std::array<char, SSL3_RT_MAX_PLAIN_LENGTH>;

HttpConnection::Outcome outcome_of(ssize_t result) {
    if (result > 0) {
        return HttpConnection::Outcome::progress;
    }
    const bool blocked = result < 0 && (errno == EAGAIN || errno == EINTR);
    return blocked ? HttpConnection::Outcome::blocked : HttpConnection::Outcome::closed;
}

} // namespace

HttpConnection::HttpConnection(Descriptor socket, const TlsContext& tls, Crew& crew)
    : socket_(std::move(socket)), tls_(tls ? SSL_new(tls.get()) : nullptr, SSL_free), crew_(crew),
      deadline_(SteadyClock::now() + limits::request_time) {
    if (!tls) {
        return;
    }
    if (!tls_ || SSL_set_fd(tls_.get(), socket_.get()) != 1) {
        throw std::bad_alloc();
    }
    SSL_set_accept_state(tls_.get());
}

HttpConnection::~HttpConnection() {
    stop_waiting();
}

bool HttpConnection::hung_up() const {
    pollfd watched{.fd = socket_.get(), .events = POLLRDHUP};
    return poll(&watched, 1, 0) > 0;
}

std::chrono::milliseconds HttpConnection::time_since_input() const {
    tcp_info info{};
    socklen_t size = sizeof info;
    getsockopt(socket_.get(), IPPROTO_TCP, TCP_INFO, &info, &size);
    return std::chrono::milliseconds(info.tcpi_last_data_recv);
}

HttpConnection::Outcome HttpConnection::receive() {
    Buffer buffer;
    const auto [outcome, size] = read_some(buffer.data(), buffer.size());
    if (outcome == Outcome::progress) {
        input_.erase(0, std::exchange(consumed_, 0));
        input_.append(buffer.data(), size);
        if (std::exchange(idle_, false)) {
            deadline_ = SteadyClock::now() + limits::request_time;
        }
    }
    return outcome;
}

bool HttpConnection::await_input() {
    Outcome outcome = receive();
    while (outcome == Outcome::blocked && wait_until(deadline_)) {
        outcome = receive();
    }
    return outcome == Outcome::progress && !overdue();
}

bool HttpConnection::send(std::string_view data) {
    Instant deadline = SteadyClock::now() + limits::piece_time;
    for (std::size_t sent = 0; sent < data.size() && !broken_;) {
        const auto [outcome, size] =
            write_some(data.substr(sent, limits::piece - sent % limits::piece));
        if (outcome != Outcome::progress) {
            broken_ = outcome == Outcome::closed || !wait_until(deadline);
            continue;
        }
        sent += size;
        if (sent % limits::piece == 0) {
            deadline = SteadyClock::now() + limits::piece_time;
        }
    }
    return !broken_;
}

bool HttpConnection::may_wait(Urgency urgency) {
    if (!waiting_) {
        const int limit =
            urgency == Urgency::command ? limits::command_waits : limits::ordinary_waits;
        waiting_ = true;
        if (++crew_.waiting > limit) {
            stop_waiting();
        }
    }
    return waiting_;
}

void HttpConnection::await_request() {
    stop_waiting();
    input_ = std::string(input());
    consumed_ = 0;
    idle_ = input_.empty();
    // A request that has arrived already takes its turn behind the other connections'.
    wants_to_write_ = !idle_;
    deadline_ = SteadyClock::now() + (idle_ ? limits::idle_time : limits::request_time);
}

void HttpConnection::begin_closing() {
    stop_waiting();
    if (tls_ && !broken_) {
        SSL_shutdown(tls_.get());
    }
    shutdown(socket_.get(), SHUT_WR);
    closing_ = true;
    wants_to_write_ = false;
    deadline_ = SteadyClock::now() + limits::closing_time;
}

HttpConnection::Outcome HttpConnection::discard_input() {
    return outcome_of(recv(socket_.get(), nullptr, limits::body, MSG_TRUNC));
}

HttpConnection::Transfer HttpConnection::read_some(char* data, std::size_t size) {
    if (tls_) {
        ERR_clear_error();
        return tls_transfer(SSL_read(tls_.get(), data, static_cast<int>(size)));
    }
    wants_to_write_ = false;
    const ssize_t result = recv(socket_.get(), data, size, 0);
    return {outcome_of(result), static_cast<std::size_t>(result)};
}

HttpConnection::Transfer HttpConnection::write_some(std::string_view data) {
    if (tls_) {
        ERR_clear_error();
        return tls_transfer(SSL_write(tls_.get(), data.data(), static_cast<int>(data.size())));
    }
    wants_to_write_ = true;
    const ssize_t result = ::send(socket_.get(), data.data(), data.size(), MSG_NOSIGNAL);
    return {outcome_of(result), static_cast<std::size_t>(result)};
}

HttpConnection::Transfer HttpConnection::tls_transfer(int result) {
    if (result > 0) {
        return {Outcome::progress, static_cast<std::size_t>(result)};
    }
    const int error = SSL_get_error(tls_.get(), result);
    wants_to_write_ = error == SSL_ERROR_WANT_WRITE;
    const bool blocked = wants_to_write_ || error == SSL_ERROR_WANT_READ;
    broken_ = broken_ || !blocked;
    return {blocked ? Outcome::blocked : Outcome::closed};
}

bool HttpConnection::wait_until(Instant deadline) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - SteadyClock::now());
    if (left.count() <= 0 || !may_wait(Urgency::ordinary)) {
        return false;
    }
    const auto wanted = static_cast<short>(wants_to_write_ ? POLLOUT : POLLIN);
    std::array watched{pollfd{.fd = socket_.get(), .events = wanted},
                       pollfd{.fd = crew_.stop_signal.get(), .events = POLLIN}};
    const int ready = poll(watched.data(), watched.size(), static_cast<int>(left.count()));
    return ready != 0 && !crew_.stopping;
}

void HttpConnection::stop_waiting() {
    if (std::exchange(waiting_, false)) {
        --crew_.waiting;
    }
}

} // namespace busbar::rest
