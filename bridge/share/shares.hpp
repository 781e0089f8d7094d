#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bus/settings.hpp"
#include "service/raw_access.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::share {

/// The Modbus TCP servers of the buses that have a `share`. The servers decide which clients may
/// connect, and how much of the bus's time they may use. The service decides which requests are
/// allowed.
/// Use it on the Asio thread, or before that thread runs. Destroy it before its io_context.
class Shares {
public:
    Shares(async::EventLoop loop, service::RawAccess& access);
    Shares(const Shares&) = delete;
    Shares& operator=(const Shares&) = delete;
    ~Shares();

    /// Opens and closes servers to match the settings. A server with unchanged settings keeps its
    /// clients. Throws Error (offline) if a port cannot be opened, after it has applied all other
    /// changes.
    void apply(const std::vector<bus::Settings>& buses);

private:
    struct RunningShare;

    async::EventLoop loop_;
    service::RawAccess& access_;
    std::map<std::string, std::unique_ptr<RunningShare>> running_;
};

} // namespace busbar::share
