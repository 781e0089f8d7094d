#pragma once

#include <cstdint>
#include <string>

#include "bus/arbiter.hpp"
#include "device/session.hpp"
#include "support/async/event_loop.hpp"
#include "support/time_zone.hpp"

namespace busbar::scan {

/// A session that uses an arbiter directly, for reads that belong to no configured device. It has
/// no job and no store, so it discards steps, rows and notes. The Asio thread only.
class DirectSession : public device::Session {
public:
    /// The arbiter must outlive the session.
    DirectSession(async::EventLoop loop, bus::Arbiter& arbiter, std::uint8_t unit_id,
                  bus::Scheduling scheduling = {})
        : loop_(loop), arbiter_(arbiter), unit_id_(unit_id), scheduling_(std::move(scheduling)) {}

    Task<modbus::Reply> exchange(modbus::Request request) override {
        return arbiter_.exchange(unit_id_, std::move(request), scheduling_);
    }
    Task<> pause(Duration duration) override { return loop_.sleep(duration); }
    std::string device_name() const override { return "unit " + std::to_string(unit_id_); }
    Instant now() const override { return loop_.now(); }
    DeviceTime wall_clock() const override {
        return TimeZone().to_local(std::chrono::floor<std::chrono::seconds>(loop_.wall_time()));
    }
    bool ascii() const override {
        return arbiter_.settings().endpoint.framing == modbus::Framing::ascii;
    }

    void step(std::string /*what*/, std::int64_t /*done*/, std::int64_t /*total*/) override {}
    Task<> add_row(Json /*row*/) override { co_return; }
    Task<Json> recall(std::string /*key*/) override { co_return Json(); }
    Task<> remember(std::string /*key*/, Json /*value*/) override { co_return; }

private:
    async::EventLoop loop_;
    bus::Arbiter& arbiter_;
    std::uint8_t unit_id_;
    bus::Scheduling scheduling_;
};

} // namespace busbar::scan
