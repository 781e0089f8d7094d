#pragma once

#include <string>

#include "modbus/endpoint.hpp"

#include <asio/ip/tcp.hpp>
#include <asio/ip/udp.hpp>

/// Sockets that wait for others. Both functions that open one throw Error (offline).
namespace busbar::modbus {

asio::ip::tcp::acceptor listen_on(const asio::any_io_executor& executor, const Endpoint& endpoint);
asio::ip::udp::socket receive_on(const asio::any_io_executor& executor, const Endpoint& endpoint);

/// For an IPv4 peer of an IPv6 socket, this is the IPv4 address.
std::string peer_address(const asio::ip::address& address);

} // namespace busbar::modbus
