#pragma once

#include <optional>
#include <string>

#include "mqtt/client/broker_url.hpp"
#include "mqtt/settings.hpp"

namespace busbar::mqtt {

/// What is wrong with our files or the broker's certificate, found by a handshake of our own; none
/// if that is not where it fails. Blocks for a few seconds at most, plus a name lookup.
///
/// Paho C++ 1.2 cannot tell: it calls its error handler in a copy that it has destroyed.
std::optional<std::string> diagnose_tls(const BrokerUrl& url, const TlsSettings& tls);

} // namespace busbar::mqtt
