#include "mqtt/scripted_broker.hpp"

namespace busbar::test {

class ScriptedBroker::ScriptedClient final : public mqtt::BrokerClient {
public:
    explicit ScriptedClient(ScriptedBroker& broker) : broker_(broker) {}
    ScriptedClient(const ScriptedClient&) = delete;
    ScriptedClient& operator=(const ScriptedClient&) = delete;
    ~ScriptedClient() override {
        broker_.listener_ = nullptr;
        broker_.connected = false;
    }

    void start(mqtt::ConnectOptions given, mqtt::ClientListener& listener) override {
        broker_.options = std::move(given);
        broker_.listener_ = &listener;
        broker_.connects = 0;
    }

    Task<> stop(Instant deadline) override {
        broker_.disconnected_cleanly = std::exchange(broker_.connected, false);
        if (broker_.stop_hangs) {
            const Duration left = deadline - broker_.time_.clock.now();
            co_await broker_.time_.loop.sleep(left);
        }
    }

    bool publish(mqtt::Message message, mqtt::SendId id) override {
        return broker_.publish(std::move(message), id);
    }

    bool probe(mqtt::SendId id) override { return broker_.probe(id); }

    void reconnect() override {
        ++broker_.reconnects;
        broker_.connected = false;
        broker_.post(&mqtt::ClientListener::on_disconnected);
    }

private:
    ScriptedBroker& broker_;
};

std::unique_ptr<mqtt::BrokerClient> ScriptedBroker::make_client() {
    return std::make_unique<ScriptedClient>(*this);
}

void ScriptedBroker::connect(mqtt::BrokerLimits limits) {
    if (options.session_will) {
        options.will.payload = options.session_will(connects);
    }
    ++connects;
    connected = true;
    frozen_ = false;
    unreported_ = 0;
    held_answers_.clear();
    listener_->on_connected(limits);
    time_.advance({});
}

void ScriptedBroker::disconnect() {
    connected = false;
    listener_->on_disconnected();
    time_.advance({});
}

void ScriptedBroker::reconnect() {
    disconnect();
    connect();
}

void ScriptedBroker::deliver(const mqtt::ReceivedMessage& message) {
    listener_->on_message(message);
    time_.advance({});
}

void ScriptedBroker::report(std::size_t held, mqtt::SendResult result) {
    listener_->on_result(held_.at(held), result);
    --unreported_;
    send_held_answers();
    time_.advance({});
}

void ScriptedBroker::thaw() {
    frozen_ = false;
    send_held_answers();
    time_.advance({});
}

bool ScriptedBroker::probe(mqtt::SendId id) {
    ++probes;
    held_answers_.push_back(id);
    send_held_answers();
    return connected;
}

void ScriptedBroker::send_held_answers() {
    if (!connected || frozen_ || unreported_ > 0) {
        return;
    }
    for (const mqtt::SendId id : std::exchange(held_answers_, {})) {
        post([id](mqtt::ClientListener& listener) {
            listener.on_result(id, mqtt::SendResult::acknowledged);
        });
    }
}

std::vector<mqtt::Message> ScriptedBroker::take(const std::string& topic_part) {
    std::vector<mqtt::Message> taken;
    for (auto& message : std::exchange(published_, {})) {
        const bool wanted = message.topic.find(topic_part) != std::string::npos;
        (wanted ? taken : published_).push_back(std::move(message));
    }
    return taken;
}

bool ScriptedBroker::publish(mqtt::Message message, mqtt::SendId id) {
    if (!connected) {
        return false;
    }
    auto reaction = Reaction::acknowledge;
    for (const auto& [topic_part, scripted] : reactions_) {
        if (message.topic.find(topic_part) != std::string::npos) {
            reaction = scripted;
        }
    }
    reaction = decide ? decide(message) : reaction;
    const bool answer_waits = frozen_ && message.qos > 0;
    published_.push_back(std::move(message));
    if (reaction == Reaction::disconnect) {
        connected = false;
        post(&mqtt::ClientListener::on_disconnected);
    } else if (reaction == Reaction::hold) {
        held_.push_back(id);
        ++unreported_;
    } else if (answer_waits) {
        held_answers_.push_back(id);
    } else if (id != 0 && reaction != Reaction::drop) {
        auto result = reaction == Reaction::refuse ? mqtt::SendResult::refused
                                                   : mqtt::SendResult::acknowledged;
        result = reaction == Reaction::defer ? mqtt::SendResult::deferred : result;
        post([id, result](mqtt::ClientListener& listener) { listener.on_result(id, result); });
    }
    return true;
}

void ScriptedBroker::post(std::function<void(mqtt::ClientListener&)> callback) {
    time_.loop.post([this, callback = std::move(callback)] {
        if (listener_ != nullptr) {
            callback(*listener_);
        }
    });
}

} // namespace busbar::test
