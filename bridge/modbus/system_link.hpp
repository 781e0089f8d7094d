#pragma once

#include <memory>

#include "modbus/link.hpp"

#include <asio/ip/tcp.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/steady_timer.hpp>

namespace busbar::modbus {

/// A link on a file descriptor. The object stays alive at least until it is closed.
class SystemLink : public Link, public std::enable_shared_from_this<SystemLink> {
public:
    SystemLink(const asio::any_io_executor& executor, Endpoint endpoint)
        : endpoint_(std::move(endpoint)), descriptor_(executor), timer_(executor) {}
    SystemLink(const SystemLink&) = delete;
    SystemLink& operator=(const SystemLink&) = delete;
    ~SystemLink() override;

    /// Throws Error (offline).
    void open_serial();
    /// Opens the link on a socket that is already connected.
    void adopt(asio::ip::tcp::socket socket);

    Task<> open(Instant until) override;
    bool is_open() const override { return descriptor_.is_open(); }
    void close() override;
    void abort() override;
    void send(ByteView bytes) override;
    bool delivered() override;
    bool restore_settings() override;
    void read_available() override;
    Instant now() const override { return SteadyClock::now(); }
    Task<> wait(Instant until) override;
    void wake() override { timer_.cancel(); }

protected:
    const Endpoint& endpoint() const { return endpoint_; }
    asio::any_io_executor executor() { return timer_.get_executor(); }
    /// Changes when the link is closed, which ends an attempt to open it.
    unsigned close_count() const { return close_count_; }

private:
    using TcpAddresses = std::vector<asio::ip::tcp::endpoint>;

    Task<TcpAddresses> resolve(Instant until);
    Task<asio::error_code> connect(asio::ip::tcp::endpoint address, Instant until);
    asio::error_code connect_udp(const asio::ip::tcp::endpoint& address);
    void attach(int descriptor);
    void release_port();
    void listen();
    void record_failure(int error_number);

    Endpoint endpoint_;
    asio::posix::stream_descriptor descriptor_;
    asio::steady_timer timer_;
    asio::error_code woken_;
    /// Lets a handler detect that the link was closed after its operation started.
    unsigned close_count_ = 0;
    bool listening_ = false;
};

} // namespace busbar::modbus
