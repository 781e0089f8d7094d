#pragma once

#include <cstdint>
#include <string>

#include "bus/arbiter.hpp"
#include "device/session.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::scan {

/// A session that uses an arbiter directly, for subcommands that read a device and exit. It has no
/// job and no store, so it discards steps, rows and notes. The Asio thread only.
class DirectSession : public device::Session {
public:
    /// The arbiter must outlive the session.
    DirectSession(async::EventLoop loop, bus::Arbiter& arbiter, std::uint8_t unit_id)
        : loop_(loop), arbiter_(arbiter), unit_id_(unit_id) {}

    Task<modbus::Reply> exchange(modbus::Request request) override;
    Task<> pause(Duration duration) override;
    void step(std::string what, std::int64_t done, std::int64_t total) override;
    Task<> add_row(Json row) override;
    Instant now() const override;
    DeviceTime wall_clock() const override;
    bool ascii() const override;
    Task<Json> recall(std::string key) override;
    Task<> remember(std::string key, Json value) override;

private:
    async::EventLoop loop_;
    bus::Arbiter& arbiter_;
    std::uint8_t unit_id_;
};

} // namespace busbar::scan
