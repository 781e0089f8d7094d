#include "mqtt/client/paho_client.hpp"

#include <atomic>
#include <utility>

#include <asio/io_context.hpp>
#include <asio/post.hpp>

#include "mqtt/client/reconnector.hpp"
#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

/// Of messages that wait for the Asio thread.
constexpr std::size_t inbox_bytes = 4 * ReceivedMessage::largest_payload;
constexpr std::size_t bytes_beside_a_payload = 1024;

} // namespace

/// What the threads share. It outlives the PahoClient for as long as the dialler's thread does.
class PahoClient::CallbackQueue : public std::enable_shared_from_this<CallbackQueue> {
public:
    CallbackQueue(asio::io_context& io, SessionOptions login, ClientListener& listener)
        : dialler(std::move(login), handlers()), io_(io), listener_(&listener) {}

    void abandon() {
        const std::lock_guard lock(mutex_);
        listener_ = nullptr;
    }

    Reconnector dialler;
    std::atomic<bool> running = false;

private:
    using News = std::function<void(ClientListener&)>;

    Reconnector::Handlers handlers() {
        return {
            .opened =
                [this](auto limits) { tell([limits](ClientListener& l) { l.on_opened(limits); }); },
            .closed = [this] { tell([](ClientListener& l) { l.on_closed(); }); },
            .received = [this](ReceivedMessage message) { take_in(std::move(message)); },
            .delivered =
                [this](SendId ticket, SendResult delivery) {
                    tell([ticket, delivery](ClientListener& l) {
                        l.on_delivered(ticket, delivery);
                    });
                }};
    }

    void take_in(ReceivedMessage message) {
        const auto bytes = message.topic.size() + message.payload.size() +
                           message.correlation.size() + bytes_beside_a_payload;
        if (waiting_bytes_ + bytes > inbox_bytes) {
            if (!std::exchange(flooded_, true)) {
                log::warning("MQTT messages arrive faster than they are handled; some are dropped");
            }
            return;
        }
        waiting_bytes_ += bytes;
        tell([this, bytes, message = std::move(message)](ClientListener& listener) {
            waiting_bytes_ -= bytes;
            listener.on_received(message);
        });
    }

    void tell(News news) {
        const std::lock_guard lock(mutex_);
        if (listener_ == nullptr) {
            return;
        }
        news_.push_back(std::move(news));
        if (news_.size() == 1) {
            asio::post(io_, [self = shared_from_this()] { self->deliver(); });
        }
    }

    void deliver() {
        std::unique_lock lock(mutex_);
        const auto batch = std::exchange(news_, {});
        lock.unlock();
        for (const auto& news : batch) {
            if (listener_ != nullptr) {
                news(*listener_);
            }
        }
    }

    asio::io_context& io_;
    std::mutex mutex_;
    ClientListener* listener_; ///< Only the Asio thread changes it.
    std::vector<News> news_;
    std::atomic<std::size_t> waiting_bytes_ = 0;
    bool flooded_ = false;
};

PahoClient::PahoClient(asio::io_context& io, SessionOptions login, ClientListener& listener)
    : crossing_(std::make_shared<CallbackQueue>(io, std::move(login), listener)) {
    PahoConnection::ignore_proxies();
}

PahoClient::~PahoClient() {
    crossing_->abandon();
    stop();
    if (thread_.joinable()) {
        stopped() ? thread_.join() : thread_.detach();
    }
}

void PahoClient::start() {
    crossing_->running = true;
    thread_ = std::thread([crossing = crossing_] {
        crossing->dialler.run();
        crossing->running = false;
    });
}

void PahoClient::stop() {
    crossing_->dialler.stop();
}

bool PahoClient::stopped() const {
    return !crossing_->running;
}

bool PahoClient::publish(Message message, SendId ticket) {
    const bool taken = crossing_->dialler.publish(std::move(message), ticket);
    if (!taken) {
        crossing_->dialler.hang_up();
    }
    return taken;
}

} // namespace busbar::mqtt
