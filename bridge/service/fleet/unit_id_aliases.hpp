#pragma once

#include <memory>
#include <vector>

#include "bus/arbiter.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::service {

class Device;
using Devices = std::vector<std::shared_ptr<Device>>;

/// Many devices on TCP ignore the unit id, or also answer to 0 and 255. So a unit id that is not in
/// the config may be an alias of a configured device. This class knows whether that is possible on
/// one bus. The Asio thread only.
class UnitIdAliases {
public:
    UnitIdAliases(async::EventLoop loop, bus::Arbiter& arbiter) : loop_(loop), arbiter_(arbiter) {}

    /// Those of the bus's `configured` devices that a request to an unconfigured unit id may reach.
    Devices possible_targets(int unit_id, Devices configured) const;
    /// Tries to show that the other end tells unit ids apart, as a gateway does. Sends nothing if
    /// that is known already, or if it would not change the targets of `unit_id`.
    Task<> test(int unit_id, Devices configured);
    /// Whether a test has shown that the other end answers to any unit id.
    bool ignores_ids() const { return ignores_ids_; }

private:
    enum class Response { answer, silence, not_asked };

    bool tells_ids_apart() const { return loop_.now() < tells_ids_apart_until_; }
    Task<Response> ask(int unit_id);

    async::EventLoop loop_;
    bus::Arbiter& arbiter_;
    bool ignores_ids_ = false;
    Instant tells_ids_apart_until_{};
};

} // namespace busbar::service
