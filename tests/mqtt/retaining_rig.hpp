#pragma once

#include "mqtt/destination_rig.hpp"

namespace busbar::test {

/// Its broker retains messages, and shows the markers to a client that connects.
struct RetainingRig : DestinationRig {
    using Retained = std::map<std::string, std::string>;

    RetainingRig() {
        broker.decide = [this](const mqtt::Message& message) {
            const Reaction reaction = react(message);
            if (reaction == Reaction::acknowledge && message.retain) {
                retained[message.topic] = message.payload;
                std::erase_if(retained, [](const auto& each) { return each.second.empty(); });
            }
            return reaction;
        };
    }
    ~RetainingRig() override { broker.decide = nullptr; }

    void connect() {
        for (const auto& [topic, payload] : Retained(retained)) {
            if (topic.find("/marker/") != std::string::npos) {
                broker.deliver({.topic = topic, .payload = payload, .retained = true});
            }
        }
        broker.connect();
    }

    /// Forgets what has been published before.
    void reconnect() {
        broker.disconnect();
        broker.take();
        connect();
    }

    /// As after a change of `mqtt`. Forgets what has been published before.
    void restart_destination() {
        if (destination) {
            stop_destination();
        }
        broker.take();
        start_destination();
        connect();
    }

    Retained retained;
    std::function<Reaction(const mqtt::Message&)> react = [](const mqtt::Message&) {
        return Reaction::acknowledge;
    };
};

} // namespace busbar::test
