#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "modbus/endpoint.hpp"
#include "modbus/pdu.hpp"
#include "support/async/task.hpp"

namespace busbar::modbus {

/// A serial port or a socket, together with the clock that times its bytes. The link receives while
/// its user is in `wait`. Only one coroutine may use it, on the Asio thread.
class Link {
public:
    /// The link appends to this buffer, and the link's user removes bytes from it.
    struct ReceiveBuffer {
        /// The link stops reading while the buffer holds this many bytes.
        static constexpr std::size_t capacity = 2048;

        Bytes bytes;
        Instant last_byte_at{};
        std::string failure; ///< Why the open link has failed. Empty while the link works.
    };

    virtual ~Link() = default;

    /// Throws Error (offline) with advice on what to try. `abort` cancels the attempt.
    virtual Task<> open(Instant until) = 0;
    virtual bool is_open() const = 0;
    virtual void close() = 0;
    /// Closes the link, and discards the bytes that the operating system has not sent yet.
    virtual void abort() = 0;
    /// Closes the link for good, and frees its port.
    virtual void shut_down() { close(); }
    /// Whether the other end has dialled in again, so that `open` would succeed at once.
    virtual bool has_newer_connection() const { return false; }

    /// Never blocks. An error is reported in `received().failure`.
    virtual void send(ByteView bytes) = 0;
    /// Whether every sent byte has reached the other end, as far as the operating system knows.
    virtual bool delivered() = 0;
    /// Returns true if another program had changed the settings of a serial port.
    virtual bool restore_settings() { return false; }
    /// Reads the bytes that the event loop has not read yet. Never blocks.
    virtual void read_available() = 0;

    virtual Instant now() const = 0;
    /// Returns at `until`, or earlier if the receive buffer changes or `wake` is called.
    virtual Task<> wait(Instant until) = 0;
    virtual void wake() = 0;

    ReceiveBuffer& received() { return received_; }
    const ReceiveBuffer& received() const { return received_; }

private:
    ReceiveBuffer received_;
};

/// Receives until that time, or until the link is closed.
Task<> sleep_until(Link& link, Instant until);

/// Makes a link to the serial port or the network address. The link is not open yet.
std::shared_ptr<Link> make_link(const asio::any_io_executor& executor, const Endpoint& endpoint);

} // namespace busbar::modbus
