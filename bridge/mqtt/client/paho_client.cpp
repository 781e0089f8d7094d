#include "mqtt/client/paho_client.hpp"

#include <atomic>
#include <cstdlib>
#include <mutex>
#include <thread>
#include <utility>

#include "mqtt/client/reconnector.hpp"
#include "support/async/signal.hpp"
#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

/// The limit for received messages that wait for the Asio thread. Vital ones have their own.
constexpr std::size_t max_waiting_bytes = 4 * ReceivedMessage::max_payload;
constexpr std::size_t overhead_per_message = 1024;

/// A listener for any thread, which repeats each call to a listener on the Asio thread.
class CallbackQueue final : public ClientListener,
                            public std::enable_shared_from_this<CallbackQueue> {
public:
    CallbackQueue(async::EventLoop loop, ClientListener& listener, const ConnectOptions& options)
        : loop_(loop), listener_(&listener), importance_(options.importance) {}

    /// Drops every callback from now on.
    void close() {
        const std::lock_guard lock(mutex_);
        listener_ = nullptr;
    }

    void push(std::function<void(ClientListener&)> callback) {
        const std::lock_guard lock(mutex_);
        if (listener_ == nullptr) {
            return;
        }
        loop_.post([self = shared_from_this(), callback = std::move(callback)] {
            if (self->listener_ != nullptr) {
                callback(*self->listener_);
            }
        });
    }

    void on_connected(BrokerLimits limits) override {
        push([limits](ClientListener& listener) { listener.on_connected(limits); });
    }
    void on_disconnected() override { push(&ClientListener::on_disconnected); }
    void on_problem(std::string problem) override {
        push([problem](ClientListener& listener) { listener.on_problem(problem); });
    }
    void on_result(SendId id, SendResult result) override {
        push([id, result](ClientListener& listener) { listener.on_result(id, result); });
    }

    void on_message(ReceivedMessage message) override {
        const auto bytes = message.topic.size() + message.payload.size() +
                           message.correlation.size() + overhead_per_message;
        const Importance importance = importance_of(message);
        if (importance == Importance::none) {
            return;
        }
        auto& waiting_bytes = importance == Importance::vital ? vital_bytes_ : usual_bytes_;
        if (waiting_bytes + bytes > max_waiting_bytes) {
            if (!std::exchange(overflow_logged_, true)) {
                log::warning("MQTT messages arrive faster than they are handled; some are dropped");
            }
            return;
        }
        waiting_bytes += bytes;
        push([&waiting_bytes, bytes,
              message = std::move(message)](ClientListener& listener) mutable {
            waiting_bytes -= bytes;
            listener.on_message(std::move(message));
        });
    }

private:
    Importance importance_of(const ReceivedMessage& message) {
        const std::lock_guard lock(mutex_);
        return listener_ == nullptr ? Importance::none : importance_(message);
    }

    async::EventLoop loop_;
    std::mutex mutex_;
    ClientListener* listener_; ///< Only the Asio thread changes it.
    std::function<Importance(const ReceivedMessage&)> importance_;
    std::atomic<std::size_t> usual_bytes_ = 0;
    std::atomic<std::size_t> vital_bytes_ = 0;
    bool overflow_logged_ = false;
};

class PahoClient final : public BrokerClient {
public:
    explicit PahoClient(async::EventLoop loop) : loop_(loop), thread_ended_(loop) {}
    PahoClient(const PahoClient&) = delete;
    PahoClient& operator=(const PahoClient&) = delete;

    ~PahoClient() override {
        if (thread_.joinable()) {
            queue_->close();
            reconnector_->stop();
            stopped_ ? thread_.join() : thread_.detach();
        }
    }

    void start(ConnectOptions options, ClientListener& listener) override {
        // Paho would send MQTT through these proxies, whatever `no_proxy` says, and has no option
        // against it. Remove them before its threads read the environment.
        ::unsetenv("http_proxy");
        ::unsetenv("https_proxy");
        queue_ = std::make_shared<CallbackQueue>(loop_, listener, options);
        reconnector_ = std::make_shared<Reconnector>(std::move(options), queue_);
        // The thread may outlive this client, but then the closed queue drops the callback.
        thread_ = std::thread([this, queue = queue_, reconnector = reconnector_] {
            reconnector->run();
            queue->push([this](ClientListener&) {
                stopped_ = true;
                thread_ended_.notify();
            });
        });
    }

    Task<> stop(Instant deadline) override {
        reconnector_->stop();
        const auto stopped = [this] { return stopped_; };
        co_await thread_ended_.until(stopped, deadline);
    }

    bool publish(Message message, SendId id) override {
        return reconnector_->send(
            [&](PahoConnection& connection) { return connection.publish(std::move(message), id); });
    }

    bool probe(SendId id) override {
        return reconnector_->send(
            [id](PahoConnection& connection) { return connection.probe(id); });
    }

    void reconnect() override { reconnector_->reconnect(); }

private:
    async::EventLoop loop_;
    std::shared_ptr<CallbackQueue> queue_;
    std::shared_ptr<Reconnector> reconnector_;
    std::thread thread_;
    bool stopped_ = false;
    async::Signal thread_ended_;
};

} // namespace

std::unique_ptr<BrokerClient> make_paho_client(async::EventLoop loop) {
    return std::make_unique<PahoClient>(loop);
}

} // namespace busbar::mqtt
