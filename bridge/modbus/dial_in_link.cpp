#include "modbus/dial_in_link.hpp"

#include "modbus/listening.hpp"
#include "model/error.hpp"
#include "support/ip.hpp"
#include "support/log.hpp"

namespace busbar::modbus {

Task<> DialInLink::open(Instant until) {
    if (!acceptor_.is_open()) {
        acceptor_ = listen_on(executor(), endpoint());
    }
    accept_next();
    const unsigned closes = close_count();
    while (!newer_ && now() < until && closes == close_count()) {
        co_await wait(until);
    }
    if (!newer_) {
        throw Error(ErrorCode::offline,
                    fmt::format("nothing has connected to {}; set the converter to be a TCP client "
                                "of this computer and port, and check the firewall",
                                to_string(endpoint())));
    }
    log::debug("{}: {} has connected", to_string(endpoint()), newer_->address);
    adopt(std::move(std::exchange(newer_, std::nullopt)->socket));
}

void DialInLink::shut_down() {
    asio::error_code ignored;
    acceptor_.close(ignored);
    newer_.reset();
    close();
}

void DialInLink::send(ByteView bytes) {
    if (newer_ && !newer_->old_one_asked_at) {
        newer_->old_one_asked_at = now();
    } else if (newer_ && received().last_byte_at > *newer_->old_one_asked_at) {
        warn(fmt::format("turned {} away, because another converter is connected; each converter "
                         "needs a bus and a port of its own",
                         newer_->address));
        newer_.reset();
    }
    SystemLink::send(bytes);
}

void DialInLink::accept_next() {
    if (std::exchange(accepting_, true)) {
        return;
    }
    acceptor_.async_accept(
        [this, alive = weak_from_this()](asio::error_code error, asio::ip::tcp::socket socket) {
            if (alive.expired()) {
                return;
            }
            accepting_ = false; // After an error, the next `open` tries again.
            if (!error && acceptor_.is_open()) {
                admit(std::move(socket));
                accept_next();
            }
        });
}

void DialInLink::admit(asio::ip::tcp::socket socket) {
    asio::error_code gone;
    const std::string address = peer_address(socket.remote_endpoint(gone).address());
    if (gone) {
        return;
    }
    if (!ip::is_allowed(address, endpoint().allow)) {
        warn(fmt::format("turned {} away, which `allow` does not list", address));
        return;
    }
    newer_ = Connection{std::move(socket), address};
    wake();
}

void DialInLink::warn(const std::string& text) {
    if (now() >= next_warning_) {
        next_warning_ = now() + std::chrono::minutes(1);
        log::warning("{}: {}", to_string(endpoint()), text);
    }
}

} // namespace busbar::modbus
