#pragma once

#include <set>

#include "mqtt/destination_rig.hpp"

namespace busbar::test {

/// A destination in the format `thingsboard`. The scripted broker keeps devices and values by the
/// rules of ThingsBoard's server: any message of a device creates it and opens its session, and a
/// value replaces one with the same key and time.
struct ThingsBoardRig : DestinationRig {
    ThingsBoardRig();
    ~ThingsBoardRig() override;

    /// Connects, and answers the question for the limits if `limits` is set.
    void connect();
    void start_and_connect();
    /// The values of a key by their time, as JSON text.
    Lines history(const std::string& key, const std::string& device = "genset");
    /// Removes the published messages whose topic contains the text, and returns their payloads.
    Lines payloads(const std::string& topic_part);

    std::string limits;
    std::map<std::string, std::string> types; ///< By device.
    std::set<std::string> sessions;
    /// By device, key and time. The gateway has the empty name.
    std::map<std::string, std::map<std::string, std::map<std::int64_t, Json>>> stored;

    struct Arrival {
        Duration time;
        std::size_t data_points;
    };
    std::vector<Arrival> arrivals; ///< Of the messages of devices.
    /// Decides about each message. Only a message that is acknowledged has an effect.
    std::function<Reaction(const mqtt::Message&)> decide;

private:
    void receive(const mqtt::Message& message);
    std::size_t keep(const std::string& device, const Json& sample);
};

} // namespace busbar::test
