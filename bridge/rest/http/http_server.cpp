#include "rest/http/http_server.hpp"

#include <cerrno>

#include <pthread.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "rest/http/limits.hpp"
#include "support/log.hpp"

namespace busbar::rest {

HttpServer::HttpServer(const HostPort& address, TlsContext tls, RequestHandler handler)
    : listener_(listen_at(address)), port_(local_port(listener_)),
      epoll_(epoll_create1(EPOLL_CLOEXEC)),
      timer_(timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC)),
      crew_{Descriptor(eventfd(0, EFD_CLOEXEC))}, protocol_(listener_, std::move(handler)),
      tls_(std::move(tls)) {
    const itimerspec each_second{.it_interval = {.tv_sec = 1}, .it_value = {.tv_sec = 1}};
    timerfd_settime(timer_.get(), 0, &each_second, nullptr);
    watch(timer_.get(), EPOLLIN | EPOLLET, timer_ticket);
    watch(listener_.get(), EPOLLIN | EPOLLET, listener_ticket);
    watch(crew_.stop_signal.get(), EPOLLIN, stop_ticket);
    try {
        for (int i = 0; i < limits::workers; ++i) {
            workers_.emplace_back([this] { work(); });
        }
    } catch (...) {
        stop();
        throw;
    }
}

HttpServer::~HttpServer() {
    stop();
}

void HttpServer::replace_tls(TlsContext tls) {
    const std::scoped_lock lock(mutex_);
    tls_ = std::move(tls);
}

void HttpServer::stop() {
    crew_.stopping = true;
    eventfd_write(crew_.stop_signal.get(), 1);
    shutdown(listener_.get(), SHUT_RDWR);
}

void HttpServer::work() {
    pthread_setname_np(pthread_self(), "http");
    while (!crew_.stopping) {
        epoll_event event{};
        if (epoll_wait(epoll_.get(), &event, 1, -1) != 1 || crew_.stopping) {
            continue;
        }
        try {
            dispatch(event.data.u64);
        } catch (const std::exception& failure) {
            log::error("an HTTP connection failed: {}", failure.what());
        }
    }
}

void HttpServer::dispatch(Ticket ticket) {
    if (ticket == listener_ticket) {
        accept_clients();
    } else if (ticket == timer_ticket) {
        expire_connections();
        accept_clients(); // Those for whom there was no descriptor before.
    } else if (auto connection = unpark(ticket)) {
        serve(std::move(connection));
    }
}

void HttpServer::accept_clients() {
    while (!crew_.stopping) {
        const int socket = accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (socket < 0) {
            return;
        }
        std::unique_lock lock(mutex_);
        auto connection = std::make_unique<HttpConnection>(Descriptor(socket), tls_, crew_);
        lock.unlock();
        park(std::move(connection));
    }
}

void HttpServer::expire_connections() {
    std::uint64_t ticks = 0;
    if (read(timer_.get(), &ticks, sizeof ticks) < 0) {
        return;
    }
    std::vector<Ticket> overdue;
    {
        const std::scoped_lock lock(mutex_);
        for (const auto& [ticket, connection] : parked_) {
            if (connection->overdue()) {
                overdue.push_back(ticket);
            }
        }
    }
    for (const Ticket ticket : overdue) {
        if (auto connection = unpark(ticket)) {
            serve(std::move(connection));
        }
    }
}

void HttpServer::serve(std::unique_ptr<HttpConnection> connection) {
    if (protocol_.serve(*connection)) {
        park(std::move(connection));
    }
}

void HttpServer::park(std::unique_ptr<HttpConnection> connection) {
    const std::uint32_t events = connection->wants_to_write() ? EPOLLOUT : EPOLLIN;
    const std::scoped_lock lock(mutex_);
    // Dropping the one that has been silent longest keeps a crowd from locking everyone out.
    if (parked_.size() >= limits::connections) {
        parked_.erase(parked_.begin());
    }
    if (watch(connection->descriptor(), events | EPOLLONESHOT, ++last_ticket_)) {
        parked_.emplace(last_ticket_, std::move(connection));
    }
}

std::unique_ptr<HttpConnection> HttpServer::unpark(Ticket ticket) {
    const std::scoped_lock lock(mutex_);
    auto entry = parked_.extract(ticket);
    return entry ? std::move(entry.mapped()) : nullptr;
}

bool HttpServer::watch(int descriptor, std::uint32_t events, Ticket ticket) const {
    epoll_event event{.events = events, .data = {.u64 = ticket}};
    return epoll_ctl(epoll_.get(), EPOLL_CTL_MOD, descriptor, &event) == 0 ||
           (errno == ENOENT && epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, descriptor, &event) == 0);
}

} // namespace busbar::rest
