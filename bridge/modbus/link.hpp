#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "modbus/endpoint.hpp"
#include "modbus/pdu.hpp"
#include "support/async/task.hpp"

namespace busbar::modbus {

/// Bytes to and from a serial port or a socket, and the time at which they pass. It listens
/// whenever its user waits. One coroutine on the Asio thread uses it.
class Link {
public:
    /// What has come in. The link adds to it, and its user takes from it.
    struct Inbox {
        /// Listening pauses while this much lies untaken.
        static constexpr std::size_t capacity = 2048;

        Bytes bytes;
        Instant last_heard{};
        std::string loss; ///< Why the open link carries no more, or empty.
    };

    virtual ~Link() = default;

    /// Throws Error (offline), saying what to try. `abort` makes it give up.
    virtual Task<> open(Instant until) = 0;
    virtual bool is_open() const = 0;
    virtual void close() = 0;
    /// Closes so that the system sends nothing that it still holds.
    virtual void abort() = 0;

    /// Never blocks. A failure shows as the inbox's `loss`.
    virtual void send(ByteView bytes) = 0;
    /// Whether all that was sent has reached the other end, as far as the system knows.
    virtual bool delivered() = 0;
    /// Takes in what has arrived since the event loop last looked.
    virtual void catch_up() = 0;

    virtual Instant now() const = 0;
    /// Returns at `until`, or sooner when the inbox changes or `wake` is called.
    virtual Task<> wait(Instant until) = 0;
    virtual void wake() = 0;

    Inbox& inbox() { return inbox_; }
    const Inbox& inbox() const { return inbox_; }

private:
    Inbox inbox_;
};

/// A closed link to the serial port or the TCP address.
std::shared_ptr<Link> make_link(const asio::any_io_executor& executor, const Endpoint& endpoint);

} // namespace busbar::modbus
