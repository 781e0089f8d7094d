#pragma once

#include <optional>

#include "modbus/system_link.hpp"

namespace busbar::modbus {

/// A link whose other end opens the connection, as a converter behind NAT must. It listens from the
/// first `open` until `shut_down`.
///
/// A new connection does not replace one that works. It waits until the link is opened again, and
/// is refused if the old connection answers first. So two converters never take turns on one bus.
class DialInLink : public SystemLink {
public:
    DialInLink(const asio::any_io_executor& executor, Endpoint endpoint)
        : SystemLink(executor, std::move(endpoint)), acceptor_(executor) {}

    Task<> open(Instant until) override;
    void shut_down() override;
    bool has_newer_connection() const override { return newer_.has_value(); }
    void send(ByteView bytes) override;

private:
    struct Connection {
        asio::ip::tcp::socket socket;
        std::string address;
        std::optional<Instant> old_one_asked_at; ///< The first request on the old connection.
    };

    void accept_next();
    void admit(asio::ip::tcp::socket socket);
    void warn(const std::string& text);

    asio::ip::tcp::acceptor acceptor_;
    bool accepting_ = false;
    std::optional<Connection> newer_;
    Instant next_warning_{};
};

} // namespace busbar::modbus
