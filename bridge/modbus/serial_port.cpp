#include "modbus/serial_port.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iterator>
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
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::modbus {

namespace {

constexpr std::string_view console_advice =
    "a serial console uses this port, and would disturb the bus. Turn the console off: on a "
    "Raspberry Pi with `sudo raspi-config` (Interface Options, Serial Port), elsewhere by removing "
    "`console=` from the kernel's command line and disabling the port's serial-getty service";

[[noreturn]] void throw_cannot_open(const Endpoint& endpoint, std::string_view cause) {
    throw Error(ErrorCode::offline, fmt::format("cannot open {}: {}", endpoint.path, cause));
}

[[noreturn]] void throw_in_use(const Endpoint& endpoint) {
    throw PortInUse(
        fmt::format("cannot open {}: another program has it open, and a bus allows only "
                    "one master; stop that program, or use the `share` of a running Busbar",
                    endpoint.path));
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

bool has_console(const std::string& path) {
    std::error_code ignored;
    const std::string name = std::filesystem::canonical(path, ignored).filename().string();
    std::ifstream consoles("/sys/class/tty/console/active");
    const std::istream_iterator<std::string> end;
    return std::find(std::istream_iterator<std::string>(consoles), end, name) != end;
}

std::string explain(int error_number, const std::string& path) {
    switch (error_number) {
    case ENOENT:
        return "no such port; " + ports_present();
    case EACCES:
        // The login prompt of a console gives its port to the group `tty`.
        if (has_console(path) || owning_group(path) == "tty") {
            return fmt::format("permission denied, because {}", console_advice);
        }
        return fmt::format("permission denied; it belongs to the group '{0}', so run "
                           "`sudo usermod -aG {0} $USER` and log in again",
                           owning_group(path));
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

/// `current` with the endpoint's baud rate and format, and no processing of the bytes.
termios raw_settings(termios current, int descriptor, const Endpoint& endpoint) {
    // A pty has no UART, and rejects 7 data bits and parity.
    const tcflag_t format = format_flags(is_pty(descriptor) ? CharacterFormat() : endpoint.format);
    // A byte with a parity error reads as 0, which the checksum then catches.
    current.c_iflag = IGNBRK | INPCK;
    current.c_oflag = 0;
    current.c_lflag = 0;
    current.c_cflag = CREAD | CLOCAL | format;
    current.c_cc[VMIN] = 1;
    current.c_cc[VTIME] = 0;
    const auto* rate = std::ranges::find(baud_rates, endpoint.baud, &BaudRate::baud);
    ::cfsetspeed(&current, rate == baud_rates.end() ? B0 : rate->speed);
    return current;
}

bool has_settings(int descriptor, const Endpoint& endpoint) {
    termios got{};
    ::tcgetattr(descriptor, &got);
    const termios wanted = raw_settings(got, descriptor, endpoint);
    constexpr tcflag_t on_the_wire = CSIZE | CSTOPB | PARENB | PARODD | CRTSCTS;
    constexpr tcflag_t processing = ISTRIP | INLCR | IGNCR | ICRNL | IXON | IXOFF;
    return ::cfgetospeed(&got) == ::cfgetospeed(&wanted) &&
           (got.c_cflag & on_the_wire) == (wanted.c_cflag & on_the_wire) &&
           (got.c_iflag & processing) == 0 && got.c_oflag == 0 && got.c_lflag == 0;
}

bool apply_settings(int descriptor, const Endpoint& endpoint) {
    termios current{};
    ::tcgetattr(descriptor, &current);
    const termios wanted = raw_settings(current, descriptor, endpoint);
    // tcsetattr succeeds if any part was accepted, so read it back.
    return ::tcsetattr(descriptor, TCSANOW, &wanted) == 0 && has_settings(descriptor, endpoint);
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
    // The lock keeps out programs that ask for it, even if they run as root.
    if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        throw_in_use(endpoint);
    }
    if (::isatty(descriptor) == 0) {
        throw_cannot_open(endpoint, "it is no serial port; " + ports_present());
    }
    if (!apply_settings(descriptor, endpoint)) {
        throw_cannot_open(endpoint, fmt::format("its driver does not accept {} baud {}",
                                                endpoint.baud, to_string(endpoint.format)));
    }
    if (endpoint.rs485) {
        enable_rs485(descriptor, endpoint);
    }
    ask_for_low_latency(descriptor);
    ::tcflush(descriptor, TCIFLUSH);
    // This keeps out all other programs, except those of root. A pty stays exclusive after a crash,
    // and then only root could open it again.
    if (!is_pty(descriptor) || ::geteuid() == 0) {
        ::ioctl(descriptor, TIOCEXCL);
    }
    if (has_console(endpoint.path)) {
        log::warning("{}: {}", endpoint.path, console_advice);
    }
}

} // namespace

int open_serial_port(const Endpoint& endpoint) {
    const int descriptor =
        ::open(endpoint.path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0 && errno == EBUSY) {
        throw_in_use(endpoint);
    }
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

void release_serial_port(int descriptor) {
    ::ioctl(descriptor, TIOCNXCL);
}

bool restore_serial_settings(int descriptor, const Endpoint& endpoint) {
    return !has_settings(descriptor, endpoint) && apply_settings(descriptor, endpoint);
}

} // namespace busbar::modbus
