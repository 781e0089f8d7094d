#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "rest/http/protocol.hpp"

namespace busbar::rest {

/// Listens, and lends a fixed number of workers to the connections that have something to say.
/// All others are parked, so an idle or trickling client keeps no worker. Any thread may call it.
class HttpServer {
public:
    /// Serves at once. Throws std::runtime_error if it cannot listen.
    HttpServer(const HostPort& address, TlsContext tls, RequestHandler handler);
    ~HttpServer();

    int port() const { return port_; }
    /// For the connections to come.
    void replace_tls(TlsContext tls);
    /// Does not block.
    void stop();

private:
    /// Tells a worker what woke it. Each parking takes a new one, so the lowest is the oldest.
    using Ticket = std::uint64_t;
    static constexpr Ticket stop_ticket = 0;
    static constexpr Ticket listener_ticket = 1;
    static constexpr Ticket timer_ticket = 2;

    void work();
    void dispatch(Ticket ticket);
    void accept_clients();
    void expire_connections();
    void serve(std::unique_ptr<HttpConnection> connection);
    void park(std::unique_ptr<HttpConnection> connection);
    std::unique_ptr<HttpConnection> unpark(Ticket ticket);
    bool watch(int descriptor, std::uint32_t events, Ticket ticket) const;

    Descriptor listener_;
    int port_;
    Descriptor epoll_;
    Descriptor timer_;
    Crew crew_;
    Protocol protocol_;

    std::mutex mutex_;
    TlsContext tls_;
    std::map<Ticket, std::unique_ptr<HttpConnection>> parked_;
    Ticket last_ticket_ = timer_ticket;

    std::vector<std::jthread> workers_; ///< Last, so that they are joined first.
};

} // namespace busbar::rest
