#pragma once

#include <string>
#include <vector>

#include "delivery/tls.hpp"
#include "support/chrono.hpp"

namespace busbar::mqtt {

/// `automatic` tries 5 and then 3.1.1.
enum class ProtocolVersion { automatic, v3_1_1, v5 };

using delivery::TlsSettings;

/// How to reach the broker and log in.
struct ClientSettings {
    std::vector<std::string> urls; ///< Tried in turn: `mqtt://localhost:1883`.
    ProtocolVersion version = ProtocolVersion::automatic;
    std::string client_id;
    std::string username;
    std::string password;
    TlsSettings tls;
    Duration keep_alive = std::chrono::seconds(10);

    bool operator==(const ClientSettings&) const = default;
};

} // namespace busbar::mqtt
