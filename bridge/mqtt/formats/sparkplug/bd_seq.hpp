#pragma once

#include <memory>

#include "mqtt/formats/format.hpp"
#include "mqtt/formats/sparkplug/payload.hpp"

namespace busbar::mqtt::sparkplug {

/// The number by which a host matches an NDEATH with its NBIRTH. Each CONNECT takes the next
/// number, also after a restart, so that a late will cannot end a newer session.
class BdSeq {
public:
    /// `node` tells this edge node from others that the destination has been.
    BdSeq(const FormatContext& context, std::string node);

    /// Makes the NDEATH for each CONNECT.
    SessionWill will() const;
    /// Declares the number of the present connection.
    void write_birth(PayloadWriter& payload) const;
    /// Stores the number of the present connection.
    void on_connected() const;

private:
    struct Counter;

    const FormatContext& context_;
    std::string node_;
    std::shared_ptr<Counter> counter_; ///< The client's thread has it too.
};

} // namespace busbar::mqtt::sparkplug
