#include "modbus/listening.hpp"

#include <fmt/core.h>

#include "model/error.hpp"

namespace busbar::modbus {

namespace {

template <typename Socket>
Socket bound_socket(const asio::any_io_executor& executor, const Endpoint& endpoint) {
    using Resolver = typename Socket::protocol_type::resolver;
    try {
        const auto found = Resolver(executor).resolve(endpoint.host, std::to_string(endpoint.port),
                                                      Resolver::passive);
        // For a name such as localhost, most Modbus clients try IPv4 only.
        const auto ipv4 = std::find_if(found.begin(), found.end(), [](const auto& entry) {
            return entry.endpoint().address().is_v4();
        });
        return Socket(executor, (ipv4 != found.end() ? ipv4 : found.begin())->endpoint());
    } catch (const std::system_error& error) {
        throw Error(ErrorCode::offline, fmt::format("cannot listen on {}: {}", to_string(endpoint),
                                                    error.code().message()));
    }
}

} // namespace

asio::ip::tcp::acceptor listen_on(const asio::any_io_executor& executor, const Endpoint& endpoint) {
    return bound_socket<asio::ip::tcp::acceptor>(executor, endpoint);
}

asio::ip::udp::socket receive_on(const asio::any_io_executor& executor, const Endpoint& endpoint) {
    return bound_socket<asio::ip::udp::socket>(executor, endpoint);
}

std::string peer_address(const asio::ip::address& address) {
    if (address.is_v6() && address.to_v6().is_v4_mapped()) {
        return asio::ip::make_address_v4(asio::ip::v4_mapped, address.to_v6()).to_string();
    }
    return address.to_string();
}

} // namespace busbar::modbus
