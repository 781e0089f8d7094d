#pragma once

#include <map>

#include "mqtt/destination_rig.hpp"

namespace busbar::test {

/// A host application that watches the edge node `factory/plant`. It reads only as much of a
/// payload as tests of order and time need. The system tests check the encoding with Eclipse Tahu.
struct SparkplugRig : DestinationRig {
    SparkplugRig();

    /// A line for each message since the last call: `DDATA genset voltage=231`. A historical value
    /// has `~` for `=`, and an event shows as its device and type. It also checks the rules that
    /// hold for every message.
    Lines received();
    /// The lines that contain the text.
    Lines received(const std::string& part);

    void host_state(bool online, std::int64_t timestamp);
    void request_rebirth();
    /// A DCMD for the genset. The metric is a name or an alias. The value is a boolean, a whole
    /// number, a text or null.
    static mqtt::ReceivedMessage dcmd(const Json& metric, const Json& value);
    /// Delivers the message, and gives it 100 ms.
    void deliver(const mqtt::ReceivedMessage& message);
    std::uint64_t alias_of(const std::string& device, const std::string& metric) const;

    /// By device and alias. The node is the empty device.
    std::map<std::string, std::map<std::uint64_t, std::string>> born;
    std::uint64_t next_seq = 0;
};

} // namespace busbar::test
