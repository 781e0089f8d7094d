#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "simulator/models.hpp"

namespace asio {
class io_context;
}

namespace busbar::simulator {

struct BusServerSettings {
    /// As a bus's in the config. Port 0 takes any free port.
    std::string url;
    int baud = 9600;
    std::string format = "8N1";
    /// `MODEL[:UNIT][,KEY=VALUE…]` each. UNIT may be a range, `1-32`; left out, it is the lowest
    /// id that is free.
    std::vector<std::string> devices;
};

/// Simulated units that answer at a URL, for as long as this lives. Its Asio thread only.
class BusServer {
public:
    struct ServedDevice {
        std::uint8_t unit_id = 0;
        std::string model;
    };

    /// Throws Error: bad_argument for bad settings, another if the port cannot be opened.
    BusServer(asio::io_context& io, const adapters::Catalogue& catalogue,
              const BusServerSettings& settings);
    ~BusServer();

    /// With the port that was bound.
    std::string url() const;
    std::vector<ServedDevice> devices() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::simulator
