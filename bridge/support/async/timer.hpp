#pragma once

#include <functional>
#include <memory>

#include "model/time.hpp"

namespace asio {
class io_context;
}

namespace busbar::mqtt {

/// Calls a function later, unless it is destroyed first. The Asio thread only.
class Timer {
public:
    Timer(asio::io_context& io, std::function<void()> action);
    ~Timer();
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;

    /// Does nothing if it is running already.
    void start(Duration delay);
    void cancel();
    bool running() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace busbar::mqtt
