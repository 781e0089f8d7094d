#pragma once

#include <optional>
#include <string>

#include "mqtt/client/broker_url.hpp"
#include "mqtt/client/client_settings.hpp"

namespace busbar::mqtt {

/// Makes a TLS handshake to find what is wrong with our files or the broker's certificate. Returns
/// nothing if they are in order. Blocks for a few seconds at most, plus a name lookup.
///
/// Paho C++ 1.2 cannot report the cause: it calls its error handler in a copy that it destroyed.
std::optional<std::string> diagnose_tls(const BrokerUrl& url, const TlsSettings& tls);

} // namespace busbar::mqtt
