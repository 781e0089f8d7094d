#include "rest/http/http_connection.hpp"

#include <array>
#include <utility>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <openssl/err.h>
#include <openssl/ssl.h>

#include "rest/http/limits.hpp"

namespace busbar::rest {
namespace {

BIO* require_bio(BIO* bio) {
    return bio != nullptr ? bio : throw std::bad_alloc();
}

} // namespace

HttpConnection::HttpConnection(int socket, const TlsContext& tls, ConnectionPool& pool)
    : socket_(socket), pool_(pool),
      bio_(require_bio(BIO_new_socket(socket, BIO_NOCLOSE)), BIO_free_all),
      deadline_(SteadyClock::now() + limits::request_timeout) {
    BIO_socket_nbio(socket, 1);
    if (tls) {
        ERR_clear_error(); // The thread's previous connection may have left an error.
        BIO* const filter = require_bio(BIO_new_ssl(tls.get(), 0));
        bio_.reset(BIO_push(filter, bio_.release()));
    }
}

bool HttpConnection::disconnected() const {
    pollfd watched{.fd = socket_, .events = POLLRDHUP};
    return poll(&watched, 1, 0) > 0;
}

std::chrono::milliseconds HttpConnection::time_since_input() const {
    tcp_info info{};
    socklen_t size = sizeof info;
    getsockopt(socket_, IPPROTO_TCP, TCP_INFO, &info, &size);
    return std::chrono::milliseconds(info.tcpi_last_data_recv);
}

bool HttpConnection::receive() {
    input_.erase(0, std::exchange(consumed_, 0));
    std::array<char, 4 * limits::kilobyte> buffer;
    std::size_t size = 0;
    while (BIO_read_ex(bio_.get(), buffer.data(), buffer.size(), &size) != 1) {
        if (!wait_to_retry(deadline_)) {
            return false;
        }
    }
    input_.append(buffer.data(), size);
    return true;
}

bool HttpConnection::await_next_request() {
    deadline_ = SteadyClock::now() + limits::idle_timeout;
    const bool begun = !server_stopping() && (!input().empty() || receive());
    deadline_ = SteadyClock::now() + limits::request_timeout;
    return begun;
}

bool HttpConnection::write(std::string_view data) {
    if (output_.size() + data.size() > limits::block) {
        return flush() && send(data);
    }
    output_ += data;
    return !send_failed_;
}

bool HttpConnection::flush() {
    return send(std::exchange(output_, {}));
}

void HttpConnection::linger() {
    BIO_ssl_shutdown(bio_.get());
    shutdown(socket_, SHUT_WR);
    deadline_ = SteadyClock::now() + limits::linger_timeout;
    while (pool_.wait_for_client(socket_, POLLIN, deadline_) &&
           recv(socket_, nullptr, limits::body, MSG_TRUNC) > 0) {
    }
}

bool HttpConnection::send(std::string_view data) {
    for (std::size_t at = 0; at < data.size() && !send_failed_; at += limits::block) {
        const Instant deadline = SteadyClock::now() + limits::block_timeout;
        std::string_view block = data.substr(at, limits::block);
        while (!block.empty() && !send_failed_) {
            std::size_t size = 0;
            if (BIO_write_ex(bio_.get(), block.data(), block.size(), &size) == 1) {
                block.remove_prefix(size);
            } else {
                send_failed_ = !wait_to_retry(deadline);
            }
        }
    }
    return !send_failed_;
}

bool HttpConnection::wait_to_retry(Instant deadline) {
    return BIO_should_retry(bio_.get()) &&
           pool_.wait_for_client(socket_, BIO_should_write(bio_.get()) ? POLLOUT : POLLIN,
                                 deadline);
}

} // namespace busbar::rest
