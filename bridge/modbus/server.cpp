#include "modbus/server.hpp"

#include <algorithm>
#include <unordered_map>

#include <asio/redirect_error.hpp>
#include <asio/use_awaitable.hpp>
#include <fmt/core.h>

#include "modbus/bytes.hpp"
#include "modbus/framing.hpp"
#include "modbus/listening.hpp"
#include "modbus/system_link.hpp"
#include "model/error.hpp"
#include "support/log.hpp"

namespace busbar::modbus {

namespace {

using asio::ip::tcp;
using namespace std::chrono_literals;

/// An incomplete RTU or ASCII request is dropped if no byte arrives for this long.
constexpr Duration fragment_timeout = 1s;
constexpr Duration connect_timeout = 3s;
constexpr Duration retry_delay = 250ms;
/// In place of the time since which a client is idle, while it waits for a reply.
constexpr Instant not_idle = Instant::max();

} // namespace

class Server::Impl : public std::enable_shared_from_this<Impl> {
public:
    Impl(async::EventLoop loop, Endpoint endpoint, ClientRequestHandler handler,
         ServerOptions options)
        : loop_(loop), endpoint_(std::move(endpoint)), handler_(std::move(handler)),
          options_(std::move(options)), acceptor_(loop.executor()), datagrams_(loop.executor()) {}

    const Endpoint& endpoint() const { return endpoint_; }

    void start() {
        if (endpoint_.transport == Transport::tcp) {
            acceptor_ = listen_on(loop_.executor(), endpoint_);
            endpoint_.port = acceptor_.local_endpoint().port();
            loop_.spawn(accept_clients(shared_from_this()));
        } else if (endpoint_.transport == Transport::udp) {
            datagrams_ = receive_on(loop_.executor(), endpoint_);
            endpoint_.port = datagrams_.local_endpoint().port();
            loop_.spawn(serve_datagrams(shared_from_this()));
        } else {
            const LinkPtr link = std::make_shared<SystemLink>(loop_.executor(), endpoint_);
            if (endpoint_.is_serial()) {
                link->open_serial();
            }
            idle_since_[link] = link->now();
            loop_.spawn(serve_own_link(shared_from_this(), link));
        }
    }

    void stop() {
        stopped_ = true;
        asio::error_code ignored;
        acceptor_.close(ignored);
        datagrams_.close(ignored);
        for (const auto& [link, since] : idle_since_) {
            link->close();
        }
    }

private:
    using LinkPtr = std::shared_ptr<SystemLink>;
    /// A coroutine takes this parameter to keep the Impl alive.
    using KeepAlive = std::shared_ptr<Impl>;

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
                accept_client(std::move(socket), peer_address(peer.address()));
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

    /// Serves a serial port or a dialled connection, and opens it again when it fails.
    Task<> serve_own_link([[maybe_unused]] KeepAlive keep_alive, LinkPtr link) {
        const std::string no_client;
        while (!stopped_) {
            try {
                if (!link->is_open()) {
                    co_await link->open(link->now() + connect_timeout);
                }
                co_await serve(link, no_client);
            } catch (const Error& error) {
                log::debug("{}", error.what());
            }
            link->abort();
            co_await link->wait(link->now() + retry_delay);
        }
    }

    Task<> serve_datagrams([[maybe_unused]] KeepAlive keep_alive) {
        asio::error_code error;
        auto keep_error = asio::redirect_error(asio::use_awaitable, error);
        Bytes datagram(max_frame_size);
        while (!stopped_) {
            asio::ip::udp::endpoint peer;
            const std::size_t size =
                co_await datagrams_.async_receive_from(asio::buffer(datagram), peer, keep_error);
            FoundFrame found = find_request(endpoint_.framing, ByteView(datagram).first(size));
            if (found.frame) {
                const std::string client = peer_address(peer.address());
                const Bytes reply = co_await reply_to(std::move(*found.frame), client);
                if (!reply.empty()) {
                    datagrams_.send_to(asio::buffer(reply), peer, 0, error);
                }
            }
        }
    }

    /// Answers requests until the link fails, loses its framing or reaches the idle timeout.
    Task<> serve(const LinkPtr& connection, const std::string& client) {
        Link& link = *connection;
        Bytes& received = link.received().bytes;
        if (options_.on_connect) {
            co_await options_.on_connect(link);
        }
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

    /// The frame to send, which is empty if there is no reply.
    Task<Bytes> reply_to(DecodedFrame request, const std::string& client) {
        const std::uint8_t function_code = request.pdu.front();
        ClientRequest client_request{request.header.unit_id, std::move(request.pdu), client};
        std::optional<Pdu> reply;
        try {
            reply = co_await handler_(std::move(client_request));
        } catch (const std::exception& error) {
            log::error("{}: {}", to_string(endpoint_), error.what());
            reply = exception_reply(function_code, exception::device_failure);
        }
        Bytes frame;
        if (reply) {
            encode_frame(frame, endpoint_.framing, request.header, *reply);
        }
        if (reply && options_.alter_reply) {
            options_.alter_reply(frame);
        }
        co_return frame;
    }

    Task<> answer(Link& link, DecodedFrame request, const std::string& client) {
        Bytes frame = co_await reply_to(std::move(request), client);
        if (!frame.empty() && endpoint_.is_serial()) {
            co_await sleep_until(link, link.received().last_byte_at + endpoint_.silence());
        }
        if (frame.empty() || !link.is_open()) {
            co_return;
        }
        if (options_.send_reply) {
            co_await options_.send_reply(link, std::move(frame));
        } else {
            link.send(frame);
        }
    }

    async::EventLoop loop_;
    Endpoint endpoint_;
    ClientRequestHandler handler_;
    ServerOptions options_;
    tcp::acceptor acceptor_;
    asio::ip::udp::socket datagrams_;
    std::unordered_map<LinkPtr, Instant> idle_since_; ///< For every link.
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
