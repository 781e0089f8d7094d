#pragma once

#include <array>
#include <optional>
#include <string>

#include "mqtt/client/message.hpp"

namespace busbar::mqtt {

/// Which `info` and which announcement of one device a broker has, as hashes.
///
/// The hashes are also retained on the broker, in the device's marker. The marker is void while the
/// messages change. So it is right on any broker, and after any restart or restore on either side.
class RetainedDigest {
public:
    enum class Part { info, announcement };

    /// From the marker that the broker has shown. Without a valid one, the broker has nothing.
    explicit RetainedDigest(const std::string& marker = {});

    /// Takes the message's hash. Returns false if the broker has that message already.
    bool replace(Part part, const Message& message);
    void forget(Part part) { hashes_.at(static_cast<std::size_t>(part)) = 0; }

    /// The marker to publish ahead of the changed messages, if the broker's would become wrong.
    std::optional<std::string> void_marker();
    void on_sent() { ++unanswered_; }
    /// The marker to publish now, if any.
    std::optional<std::string> on_result(SendResult result);

private:
    std::string text() const;

    std::array<std::size_t, 2> hashes_{}; ///< 0 if the broker may have anything there.
    std::string marker_;                  ///< What the broker has. Empty if it is void.
    int unanswered_ = 0;
};

} // namespace busbar::mqtt
