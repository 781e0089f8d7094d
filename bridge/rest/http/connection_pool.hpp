#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <vector>

#include <pthread.h>

#include "support/chrono.hpp"

namespace busbar::rest {

/// Gives each connection a thread, and limits the number of connections. Any thread may call it.
class ConnectionPool {
public:
    /// `serve` must not throw. The pool closes the socket when `serve` returns.
    ConnectionPool(std::size_t capacity, std::function<void(int socket)> serve);
    ~ConnectionPool();

    /// If the pool is full, this disconnects the client that has been silent for the longest time,
    /// and blocks until a thread is free. So idle or slow clients cannot lock a command out.
    void add(int socket);
    /// Waits for poll events. False after the deadline, or if the pool has disconnected the client.
    bool wait_for_client(int socket, short events, Instant deadline);
    /// Ends every present and future wait. A response that needs no wait is still sent.
    void stop();
    bool stopping() const { return stopping_; }

private:
    struct PoolThread {
        ConnectionPool* pool = nullptr;
        pthread_t handle{};
        std::condition_variable assigned;
        int socket = -1;
    };

    bool start_thread();
    void run(PoolThread& thread);

    std::size_t capacity_;
    std::function<void(int)> serve_;
    std::mutex mutex_;
    std::condition_variable thread_freed_;
    std::list<PoolThread> threads_;
    /// The last thread is used first, so that the stacks of the others take no memory.
    std::vector<PoolThread*> free_threads_;
    std::vector<int> waiting_sockets_; ///< The longest wait comes first.
    std::atomic<bool> stopping_ = false;
};

} // namespace busbar::rest
