#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "modbus/server.hpp"
#include "simulator/models.hpp"

namespace busbar::simulator {

struct BusServerSettings {
    /// The same form as the URL of a bus in the config. Port 0 takes any free port.
    std::string url;
    int baud = 9600;
    std::string format = "8N1";
    /// Each is `MODEL[:UNIT][,KEY=VALUE…]`. UNIT is a unit id or a range such as `1-32`. The
    /// default is the lowest free unit id.
    std::vector<std::string> devices;
    /// `KEY=VALUE,…` for a SimulatedGateway. Empty for a flawless link.
    std::string gateway;
};

/// Serves simulated devices at a URL until it is destroyed. The Asio thread only.
class BusServer {
public:
    struct ServedDevice {
        std::uint8_t unit_id = 0;
        std::string model;
    };

    /// Throws Error: bad_argument for bad settings, and offline if the port cannot be opened.
    BusServer(asio::io_context& io, const adapters::Catalogue& catalogue,
              const BusServerSettings& settings);

    /// The URL has the port that was bound.
    std::string url() const { return modbus::to_string(server_->endpoint()); }
    /// In the order of their unit ids.
    const std::vector<ServedDevice>& devices() const { return devices_; }

private:
    std::vector<ServedDevice> devices_;
    std::optional<modbus::Server> server_;
};

} // namespace busbar::simulator
