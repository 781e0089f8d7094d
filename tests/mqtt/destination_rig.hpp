#pragma once

#include <map>
#include <optional>

#include "mqtt/destination.hpp"
#include "mqtt/scripted_broker.hpp"
#include "service/service_rig.hpp"

namespace busbar::test {

using Reaction = ScriptedBroker::Reaction;

/// A destination with a scripted broker, the real store and the real service, on a virtual clock.
/// The bridge is `plant`. Its device `genset` polls `live` and `status` every second, and `panel`.
struct DestinationRig : ServiceRig {
    ~DestinationRig() override;

    /// Starts the service unless it runs, and a destination that has not connected yet.
    void start_destination();
    /// Starts and connects, and forgets what has been published so far.
    void start_connected();
    /// Returns how long the stop took.
    Duration stop_destination();
    /// Stops the service first, as SIGTERM does, and closes and opens the database.
    void shut_down();

    /// Removes the published messages whose topic contains the text, and returns a line for each:
    /// the topic without `busbar/plant/`, and the main member of its payload.
    Lines take(const std::string& topic_part = "");
    /// The genset measures this voltage, and one second passes, in which it is polled once.
    void poll(std::uint16_t volts);

    ScriptedBroker broker{time};
    mqtt::Settings mqtt{.home_assistant = false};
    std::optional<mqtt::Destination> destination;
};

} // namespace busbar::test
