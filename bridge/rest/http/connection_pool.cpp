#include "rest/http/connection_pool.hpp"

#include <utility>

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "rest/http/limits.hpp"

namespace busbar::rest {

ConnectionPool::ConnectionPool(std::size_t capacity, std::function<void(int)> serve)
    : capacity_(capacity), serve_(std::move(serve)) {
    const std::scoped_lock lock(mutex_);
    while (threads_.size() < limits::initial_threads && start_thread()) {
    }
}

ConnectionPool::~ConnectionPool() {
    stop();
    for (const PoolThread& thread : threads_) {
        pthread_join(thread.handle, nullptr);
    }
}

void ConnectionPool::add(int socket) {
    std::unique_lock lock(mutex_);
    while (!stopping_ && free_threads_.empty() && !start_thread()) {
        if (!waiting_sockets_.empty()) {
            shutdown(waiting_sockets_.front(), SHUT_RDWR);
            waiting_sockets_.erase(waiting_sockets_.begin());
        }
        thread_freed_.wait_for(lock, std::chrono::milliseconds(50));
    }
    if (stopping_) {
        close(socket);
        return;
    }
    free_threads_.back()->socket = socket;
    free_threads_.back()->assigned.notify_one();
    free_threads_.pop_back();
}

bool ConnectionPool::wait_for_client(int socket, short events, Instant deadline) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - SteadyClock::now());
    std::unique_lock lock(mutex_);
    if (stopping_ || left.count() <= 0) {
        return false;
    }
    waiting_sockets_.push_back(socket);
    lock.unlock();
    pollfd watched{.fd = socket, .events = events};
    const bool timed_out = poll(&watched, 1, static_cast<int>(left.count())) == 0;
    lock.lock();
    return std::erase(waiting_sockets_, socket) == 1 && !timed_out;
}

void ConnectionPool::stop() {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
    for (const int socket : std::exchange(waiting_sockets_, {})) {
        shutdown(socket, SHUT_RDWR);
    }
    for (PoolThread& thread : threads_) {
        thread.assigned.notify_one();
    }
}

/// std::thread would reserve 8 MB for each stack, and a 32-bit system has no room for that.
bool ConnectionPool::start_thread() {
    if (threads_.size() >= capacity_) {
        return false;
    }
    PoolThread& thread = threads_.emplace_back();
    thread.pool = this;
    const auto entry = [](void* argument) -> void* {
        auto* started = static_cast<PoolThread*>(argument);
        started->pool->run(*started);
        return nullptr;
    };
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 512 * limits::kilobyte);
    const int error = pthread_create(&thread.handle, &attributes, entry, &thread);
    pthread_attr_destroy(&attributes);
    if (error != 0) {
        threads_.pop_back();
        return false;
    }
    free_threads_.push_back(&thread);
    return true;
}

void ConnectionPool::run(PoolThread& thread) {
    pthread_setname_np(pthread_self(), "http");
    std::unique_lock lock(mutex_);
    for (;;) {
        thread.assigned.wait(lock, [&] { return thread.socket >= 0 || stopping_; });
        const int socket = std::exchange(thread.socket, -1);
        if (socket < 0) {
            return;
        }
        lock.unlock();
        serve_(socket);
        close(socket);
        lock.lock();
        free_threads_.push_back(&thread);
        thread_freed_.notify_one();
    }
}

} // namespace busbar::rest
