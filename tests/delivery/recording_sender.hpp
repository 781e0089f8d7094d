#pragma once

#include <string>
#include <utility>
#include <vector>

#include "delivery/sender.hpp"
#include "support/log.hpp"

namespace busbar::test {

/// A sender without a protocol. It records each message, and the test reports the results.
class RecordingSender final : public delivery::Sender {
public:
    explicit RecordingSender(async::EventLoop loop) : Sender(loop, std::chrono::minutes(1)) {
        log::set_level(log::Level::error);
    }

    void connect(std::size_t receiver_window = 1000) { on_connected(receiver_window); }

    void send(const std::string& name, std::size_t bytes, delivery::SendHandler done) {
        sent_.push_back(name);
        waiting_.push_back(track(name, bytes, std::move(done)));
    }

    void send_unacknowledged(const std::string& name) {
        sent_.push_back(name);
        if (const auto id = track_unacknowledged({}); id != 0) {
            waiting_.push_back(id);
        }
    }

    void acknowledge_oldest(std::size_t count) {
        for (; count > 0; --count) {
            on_result(waiting_.at(0), delivery::SendResult::acknowledged);
            waiting_.erase(waiting_.begin());
        }
    }

    /// The names of the messages since the last call.
    std::vector<std::string> take() { return std::exchange(sent_, {}); }

private:
    void send_probe(delivery::SendId /*id*/) override {}
    void reconnect() override {}
    void on_unexplained_breaks() override {}

    std::vector<std::string> sent_;
    std::vector<delivery::SendId> waiting_;
};

} // namespace busbar::test
