#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "mqtt/client/broker_client.hpp"
#include "support/virtual_loop.hpp"

namespace busbar::test {

/// A broker and the connection to it. A test decides when it connects and how it reacts.
/// Each function that acts also runs the loop, until nothing more happens without time passing.
class ScriptedBroker {
public:
    /// While a message is held, so are the answers to later probes. A dropped one holds up nothing.
    enum class Reaction { acknowledge, hold, drop, defer, refuse, disconnect };

    explicit ScriptedBroker(VirtualLoop& time) : time_(time) {}

    std::unique_ptr<mqtt::BrokerClient> make_client();

    void connect(mqtt::BrokerLimits limits = {});
    /// Also stands for a failed attempt to connect.
    void disconnect();
    void reconnect();
    void deliver(const mqtt::ReceivedMessage& message);
    /// Reports on a held message. They are numbered from 0, across all connections.
    void report(std::size_t held, mqtt::SendResult result = mqtt::SendResult::acknowledged);

    /// Messages whose topic contains the text get this reaction. The others are acknowledged.
    void react(const std::string& topic_part, Reaction reaction) {
        reactions_[topic_part] = reaction;
    }
    /// Removes and returns the published messages whose topic contains the text.
    std::vector<mqtt::Message> take(const std::string& topic_part = "");

    /// If set, it decides about each message in place of `react`.
    std::function<Reaction(const mqtt::Message&)> decide;
    /// All answers wait, as on a stalled connection, until `thaw`.
    void freeze() { frozen_ = true; }
    void thaw();

    mqtt::ConnectOptions options;
    std::uint64_t connects = 0; ///< Of the present client.
    int probes = 0;
    int reconnects = 0; ///< How often the client has ended a connection to make a new one.
    bool connected = false;
    bool stop_hangs = false;
    bool disconnected_cleanly = false;

private:
    class ScriptedClient;

    bool publish(mqtt::Message message, mqtt::SendId id);
    bool probe(mqtt::SendId id);
    void send_held_answers();
    void post(std::function<void(mqtt::ClientListener&)> callback);

    VirtualLoop& time_;
    mqtt::ClientListener* listener_ = nullptr;
    std::map<std::string, Reaction> reactions_;
    std::vector<mqtt::Message> published_;
    std::vector<mqtt::SendId> held_;
    std::vector<mqtt::SendId> held_answers_;
    int unreported_ = 0;
    bool frozen_ = false;
};

} // namespace busbar::test
