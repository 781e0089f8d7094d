#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/access.hpp"
#include "model/decimal.hpp"
#include "model/time.hpp"
#include "yaml/node.hpp"

namespace busbar::mqtt {

/// `automatic` tries 5 and then 3.1.1.
enum class ProtocolVersion { automatic, v3_1_1, v5 };

struct TlsSettings {
    std::string ca_file; ///< Empty: the system's certificates.
    std::string cert_file;
    std::string key_file;
    std::string key_password;
    std::vector<std::string> alpn;
    bool verify = true;

    bool operator==(const TlsSettings&) const = default;
};

/// How far a number may move from the one last published without being news.
struct Deadband {
    Decimal amount;
    bool percent = false; ///< Of the number last published; otherwise in the point's unit.

    bool operator==(const Deadband&) const = default;
};

struct OnChange {
    Duration heartbeat = std::chrono::minutes(1);
    std::map<std::string, Deadband> deadbands; ///< By point name, unit or `default`.

    bool operator==(const OnChange&) const = default;
};

struct Settings {
    std::vector<std::string> urls; ///< Tried in turn: `mqtt://localhost:1883`.
    ProtocolVersion version = ProtocolVersion::automatic;
    std::string client_id; ///< Empty: `busbar-<name>`.
    std::string username;
    std::string password;
    TlsSettings tls;
    Duration keep_alive = std::chrono::seconds(10);

    std::string prefix = "busbar";
    int qos = 0; ///< Of states.
    bool retain = true;
    bool backlog = true;
    std::optional<OnChange> on_change;

    Access access = Access::operate;
    bool home_assistant = true;
    std::string discovery_prefix = "homeassistant";

    bool operator==(const Settings&) const = default;
};

/// The `mqtt` section. Paths are taken from the folder of its file.
Settings parse_settings(const yaml::Node& section);

} // namespace busbar::mqtt
