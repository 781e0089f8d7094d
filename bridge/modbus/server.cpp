#include "modbus/server.hpp"

#include <algorithm>
#include <unordered_map>

#include <asio/redirect_error.hpp>
#include <asio/use_awaitable.hpp>
#include <fmt/core.h>

#include "modbus/bytes.hpp"
#include "modbus/framing.hpp"
#include "modbus/system_link.hpp"
#include "model/error.hpp"
#include "support/log.hpp"

namespace busbar::modbus {

namespace {

using asio::ip::tcp;
using namespace std::chrono_literals;

/// An incomplete RTU or ASCII request is dropped if no byte arrives for this long.
constexpr Duration fragment_timeout = 1s;
constexpr Duration retry_delay = 250ms;
/// In place of the time since which a client is idle, while it waits for a reply.
constexpr Instant not_idle = Instant::max();

/// For an IPv4 client of an IPv6 socket, this is the IPv4 address.
std::string client_address(const asio::ip::address& address) {
    if (address.is_v6() && address.to_v6().is_v4_mapped()) {
        return asio::ip::make_address_v4(asio::ip::v4_mapped, address.to_v6()).to_string();
    }
    return address.to_string();
}

Task<> sleep_until(Link& link, Instant until) {
    while (link.now() < until && link.is_open()) {
        co_await link.wait(until);
    }
}

} // namespace

class Server::Impl : public std::enable_shared_from_this<Impl> {
public:
    Impl(async::EventLoop loop, Endpoint endpoint, ClientRequestHandler handler,
         ServerOptions options)
        : loop_(loop), endpoint_(std::move(endpoint)), handler_(std::move(handler)),
          options_(std::move(options)), acceptor_(loop.executor()) {}

    const Endpoint& endpoint() const { return endpoint_; }

    void start() {
        if (endpoint_.is_serial()) {
            const LinkPtr link = std::make_shared<SystemLink>(loop_.executor(), endpoint_);
            link->open_serial();
            idle_since_[link] = link->now();
            loop_.spawn(serve_port(shared_from_this(), link));
        } else {
            bind();
            loop_.spawn(accept_clients(shared_from_this()));
        }
    }

    void stop() {
        stopped_ = true;
        asio::error_code ignored;
        acceptor_.close(ignored);
        for (const auto& [link, since] : idle_since_) {
            link->close();
        }
    }

private:
    using LinkPtr = std::shared_ptr<SystemLink>;
    /// A coroutine takes this parameter to keep the Impl alive.
    using KeepAlive = std::shared_ptr<Impl>;

    void bind() {
        try {
            tcp::resolver resolver(loop_.executor());
            const auto found = resolver.resolve(endpoint_.host, std::to_string(endpoint_.port),
                                                tcp::resolver::passive);
            // For a name such as localhost, most Modbus clients try IPv4 only.
            const auto ipv4 = std::find_if(found.begin(), found.end(), [](const auto& entry) {
                return entry.endpoint().address().is_v4();
            });
            const tcp::endpoint address = *(ipv4 != found.end() ? ipv4 : found.begin());
            acceptor_ = tcp::acceptor(loop_.executor(), address);
            endpoint_.port = acceptor_.local_endpoint().port();
        } catch (const std::system_error& error) {
            throw Error(ErrorCode::offline,
                        fmt::format("cannot listen on {}: {}", to_string(endpoint_),
                                    error.code().message()));
        }
    }

    Task<> accept_clients([[maybe_unused]] KeepAlive keep_alive) {
        asio::error_code error;
        auto keep_error = asio::redirect_error(asio::use_awaitable, error);
        while (!stopped_) {
            tcp::socket socket(loop_.executor());
            tcp::endpoint peer;
            co_await acceptor_.async_accept(socket, peer, keep_error);
            if (stopped_) {
                break;
            }
            if (error) { // Probably out of descriptors, so an immediate retry would fail too.
                co_await loop_.sleep(retry_delay);
            } else {
                accept_client(std::move(socket), client_address(peer.address()));
            }
        }
    }

    void accept_client(tcp::socket socket, const std::string& client) {
        if ((options_.is_allowed && !options_.is_allowed(client)) || !make_room()) {
            log::debug("{}: rejected the client {}", to_string(endpoint_), client);
            return;
        }
        const LinkPtr link = std::make_shared<SystemLink>(loop_.executor(), endpoint_);
        try {
            link->adopt(std::move(socket));
        } catch (const std::exception& error) {
            log::warning("{}", error.what());
            return;
        }
        idle_since_[link] = link->now();
        loop_.spawn(serve_client(shared_from_this(), link, client));
    }

    /// A client that restarts or loses its network often leaves its old connection behind. So a new
    /// client replaces the client that has been idle longest. False if none is idle.
    bool make_room() {
        if (idle_since_.size() < options_.max_clients) {
            return true;
        }
        const auto longest =
            std::ranges::min_element(idle_since_, {}, [](const auto& each) { return each.second; });
        if (longest->second == not_idle) {
            return false;
        }
        longest->first->close();
        idle_since_.erase(longest);
        return true;
    }

    Task<> serve_client([[maybe_unused]] KeepAlive keep_alive, LinkPtr link, std::string client) {
        co_await serve(link, client);
        link->close();
        idle_since_.erase(link);
    }

    Task<> serve_port([[maybe_unused]] KeepAlive keep_alive, LinkPtr link) {
        const std::string no_client;
        while (!stopped_) {
            co_await serve(link, no_client);
            link->abort();
            co_await link->wait(link->now() + retry_delay);
            try {
                if (!stopped_) {
                    link->open_serial();
                }
            } catch (const Error& error) {
                log::debug("{}", error.what());
            }
        }
    }

    /// Answers requests until the link fails, loses its framing or reaches the idle timeout.
    Task<> serve(const LinkPtr& connection, const std::string& client) {
        Link& link = *connection;
        Bytes& received = link.received().bytes;
        while (link.is_open()) {
            FoundFrame found = find_request(endpoint_.framing, received);
            if (found.frame) {
                erase_front(received, found.end);
                idle_since_[connection] = not_idle;
                co_await answer(link, std::move(*found.frame), client);
                idle_since_[connection] = link.now();
                continue;
            }
            const Instant disconnect_at = options_.idle_timeout
                                              ? idle_since_[connection] + *options_.idle_timeout
                                              : Instant::max();
            if (found.out_of_sync || !link.received().failure.empty() ||
                link.now() >= disconnect_at) {
                break;
            }
            co_await link.wait(std::min(disconnect_at, drop_stale_fragments(link)));
        }
    }

    /// Returns the time at which to call it again.
    Instant drop_stale_fragments(Link& link) const {
        Bytes& received = link.received().bytes;
        if (endpoint_.framing == Framing::mbap || received.empty()) {
            return Instant::max();
        }
        const Instant stale_at = link.received().last_byte_at + fragment_timeout;
        const std::size_t kept = link.now() < stale_at ? max_frame_size : 0;
        erase_front(received, received.size() - std::min(kept, received.size()));
        return received.empty() ? Instant::max() : stale_at;
    }

    Task<> answer(Link& link, DecodedFrame request, const std::string& client) {
        const std::uint8_t function_code = request.pdu.front();
        ClientRequest client_request{request.header.unit_id, std::move(request.pdu), client};
        std::optional<Pdu> reply;
        try {
            reply = co_await handler_(std::move(client_request));
        } catch (const std::exception& error) {
            log::error("{}: {}", to_string(endpoint_), error.what());
            reply = exception_reply(function_code, exception::device_failure);
        }
        if (reply && endpoint_.is_serial()) {
            co_await sleep_until(link, link.received().last_byte_at + endpoint_.silence());
        }
        if (reply && link.is_open()) {
            encode_frame(frame_, endpoint_.framing, request.header, *reply);
            link.send(frame_);
        }
    }

    async::EventLoop loop_;
    Endpoint endpoint_;
    ClientRequestHandler handler_;
    ServerOptions options_;
    tcp::acceptor acceptor_;
    std::unordered_map<LinkPtr, Instant> idle_since_; ///< For every link.
    Bytes frame_;
    bool stopped_ = false;
};

Server::Server(async::EventLoop loop, const Endpoint& endpoint, ClientRequestHandler handler,
               ServerOptions options)
    : impl_(std::make_shared<Impl>(loop, endpoint, std::move(handler), std::move(options))) {
    impl_->start();
}

Server::~Server() {
    impl_->stop();
}

const Endpoint& Server::endpoint() const {
    return impl_->endpoint();
}

} // namespace busbar::modbus
