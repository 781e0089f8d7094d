#include "modbus/serial_port.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <fmt/core.h>

#include "modbus/baud_rates.hpp"
#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::modbus {

namespace {

constexpr std::string_view in_use =
    "another program has it open, and a bus allows only one master; "
    "stop that program, or use the `share` of a running Busbar";

[[noreturn]] void throw_cannot_open(const Endpoint& endpoint, std::string_view cause) {
    throw Error(ErrorCode::offline, fmt::format("cannot open {}: {}", endpoint.path, cause));
}

std::string ports_present() {
    std::vector<std::string> ports;
    for (const char* pattern : {"/dev/serial/by-id/*", "/dev/ttyUSB*", "/dev/ttyACM*",
                                "/dev/ttyAMA*", "/dev/ttySC*", "/dev/ttymxc*", "/dev/ttyS[0-3]"}) {
        glob_t found{};
        // NOLINTNEXTLINE(concurrency-mt-unsafe): unsafe only with GLOB_TILDE.
        if (::glob(pattern, 0, nullptr, &found) == 0) {
            ports.insert(ports.end(), found.gl_pathv, found.gl_pathv + found.gl_pathc);
        }
        ::globfree(&found);
    }
    return ports.empty() ? "no serial port is present: is the adapter plugged in?"
                         : "the ports present are " + text::join(ports);
}

std::string owning_group(const std::string& path) {
    struct stat status{};
    group entry{};
    group* found = nullptr;
    std::array<char, 4096> buffer{};
    if (::stat(path.c_str(), &status) == 0) {
        ::getgrgid_r(status.st_gid, &entry, buffer.data(), buffer.size(), &found);
    }
    return found != nullptr ? found->gr_name : "dialout";
}

std::string explain(int error_number, const std::string& path) {
    switch (error_number) {
    case ENOENT:
        return "no such port; " + ports_present();
    case EACCES:
        return fmt::format("permission denied; it belongs to the group '{0}', so run "
                           "`sudo usermod -aG {0} $USER` and log in again",
                           owning_group(path));
    case EBUSY:
        return std::string(in_use);
    default:
        return std::generic_category().message(error_number);
    }
}

bool is_pty(int descriptor) {
    struct stat status{};
    return ::fstat(descriptor, &status) == 0 && major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

tcflag_t format_flags(CharacterFormat format) {
    return (format.data_bits == 7 ? CS7 : CS8) | (format.stop_bits == 2 ? CSTOPB : 0U) |
           (format.parity != Parity::none ? PARENB : 0U) |
           (format.parity == Parity::odd ? PARODD : 0U);
}

void set_baud_and_format(int descriptor, const Endpoint& endpoint) {
    termios wanted{};
    if (::tcgetattr(descriptor, &wanted) != 0) {
        throw_cannot_open(endpoint, "it is no serial port; " + ports_present());
    }
    // A pty has no UART, and rejects 7 data bits and parity.
    const tcflag_t format = format_flags(is_pty(descriptor) ? CharacterFormat() : endpoint.format);
    // A byte with a parity error reads as 0, which the checksum then catches.
    wanted.c_iflag = IGNBRK | INPCK;
    wanted.c_oflag = 0;
    wanted.c_lflag = 0;
    wanted.c_cflag = CREAD | CLOCAL | format;
    wanted.c_cc[VMIN] = 1;
    wanted.c_cc[VTIME] = 0;
    const auto* rate = std::ranges::find(baud_rates, endpoint.baud, &BaudRate::baud);
    // tcsetattr succeeds if any part was accepted, so read it back.
    termios got{};
    if (rate == baud_rates.end() || ::cfsetspeed(&wanted, rate->speed) != 0 ||
        ::tcsetattr(descriptor, TCSANOW, &wanted) != 0 || ::tcgetattr(descriptor, &got) != 0 ||
        (got.c_cflag & (CSIZE | CSTOPB | PARENB | PARODD)) != format ||
        ::cfgetospeed(&got) != rate->speed) {
        throw_cannot_open(endpoint, fmt::format("its driver does not accept {} baud {}",
                                                endpoint.baud, to_string(endpoint.format)));
    }
}

void enable_rs485(int descriptor, const Endpoint& endpoint) {
    serial_rs485 mode{};
    const bool known = ::ioctl(descriptor, TIOCGRS485, &mode) == 0;
    mode.flags |= SER_RS485_ENABLED;
    // Keep the RTS polarity that the board has configured.
    if ((mode.flags & SER_RS485_RTS_AFTER_SEND) == 0) {
        mode.flags |= SER_RS485_RTS_ON_SEND;
    }
    if (!known || ::ioctl(descriptor, TIOCSRS485, &mode) != 0) {
        throw_cannot_open(endpoint,
                          "its driver has no RS-485 mode; remove `rs485`, which an adapter that "
                          "switches direction by itself does not need");
    }
}

/// Without this, an FTDI adapter delays the end of every reply by up to 16 ms.
void ask_for_low_latency(int descriptor) {
    serial_struct driver{};
    if (::ioctl(descriptor, TIOCGSERIAL, &driver) == 0) {
        driver.flags |= static_cast<int>(ASYNC_LOW_LATENCY);
        ::ioctl(descriptor, TIOCSSERIAL, &driver);
    }
}

void set_up(int descriptor, const Endpoint& endpoint) {
    // TIOCEXCL would not keep out a program that runs as root.
    if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        throw_cannot_open(endpoint, in_use);
    }
    set_baud_and_format(descriptor, endpoint);
    if (endpoint.rs485) {
        enable_rs485(descriptor, endpoint);
    }
    ask_for_low_latency(descriptor);
    ::tcflush(descriptor, TCIFLUSH);
}

} // namespace

int open_serial_port(const Endpoint& endpoint) {
    const int descriptor =
        ::open(endpoint.path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        throw_cannot_open(endpoint, explain(errno, endpoint.path));
    }
    try {
        set_up(descriptor, endpoint);
    } catch (...) {
        ::close(descriptor);
        throw;
    }
    return descriptor;
}

} // namespace busbar::modbus
