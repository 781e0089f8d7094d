#pragma once

#include <array>

#include "yaml/map_reader.hpp"

namespace busbar::bus {

/// For the keys that other programs use for a serial port or a TCP connection.
inline constexpr auto key_hints = std::to_array<yaml::KeyHint>({
    {"port device dev path serial serialport tty com comport host hostname ip address server uri "
     "controller type method mode protocol framer framing transport",
     "the kind of bus and its port or host go in 'url', such as rtu:///dev/ttyUSB0 or "
     "tcp://192.168.1.50:502"},
    {"baudrate speed bitrate", "write 'baud'"},
    {"parity stopbits stopbit databits databit bytesize comset",
     "the data bits, the parity and the stop bits go in 'format', such as 8N1 or 8E1"},
    {"slave slaveid unit unitid id",
     "the unit id (the slave address) is the key 'unit' of a device, under 'devices'"},
    {"devices slaves sensors",
     "devices go under 'devices' at the top level, and each names its bus in 'bus'"},
    {"messagewaitmilliseconds sendwaittime pause", "write 'gap', such as gap: 30ms"},
    {"delay pauseafterconnect", "write 'connect_delay', such as connect_delay: 2s"},
    {"responsetimeout", "write 'timeout'"},
    {"retry retrycount", "write 'retries'"},
});

inline constexpr auto share_key_hints = std::to_array<yaml::KeyHint>(
    {{"host port address bind url",
      "the address and the port go in 'listen', such as 127.0.0.1:1502"}});

} // namespace busbar::bus
