#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "model/time.hpp"

namespace busbar::modbus {

enum class Framing { rtu, ascii, mbap };
enum class Transport {
    serial,
    tcp,
    udp,
    dial_in, ///< TCP, but the converter or the device opens the connection.
};
enum class Parity { none, even, odd };

struct CharacterFormat {
    int data_bits = 8;
    Parity parity = Parity::none;
    int stop_bits = 1;

    bool operator==(const CharacterFormat&) const = default;
};

/// A serial port, or a network address.
struct Endpoint {
    Framing framing = Framing::rtu;
    Transport transport = Transport::serial;
    std::string path; ///< Of a serial port.
    std::string host; ///< A name or an address, without brackets.
    std::uint16_t port = 0;
    /// The addresses and networks that may dial in. If it is empty, only this computer may.
    std::vector<std::string> allow;
    /// The baud rate of the serial port, or of the bus behind a converter that passes RTU or ASCII
    /// frames over the network.
    int baud = 9600;
    CharacterFormat format;
    bool rs485 = false; ///< The kernel switches the transceiver between send and receive.

    bool is_serial() const { return transport == Transport::serial; }
    /// How long one character takes on the wire; zero for Modbus TCP.
    Duration character_time() const;
    /// The pause between two frames; zero for Modbus TCP.
    Duration silence() const;

    bool operator==(const Endpoint&) const = default;
};

// Each parser throws Error (bad_argument) with a message that says what is accepted.

/// `rtu://PATH`, `ascii://PATH`, or a network scheme such as `tcp` or `rtu+udp` with `HOST[:PORT]`.
/// The port is 502 unless given; 0 lets a server choose.
Endpoint parse_url(std::string_view url);
/// `8N1`, `7E1`…, in any letter case.
CharacterFormat parse_format(std::string_view text);
/// Returns `baud` if it is a standard baud rate.
int checked_baud(std::int64_t baud);

/// `tcp`, `rtu+udp`…
std::string_view scheme_of(Framing framing, Transport transport);
/// The URL.
std::string to_string(const Endpoint& endpoint);
std::string to_string(CharacterFormat format);

} // namespace busbar::modbus
