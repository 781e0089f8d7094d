#pragma once

#include <memory>
#include <utility>

namespace busbar::async {

/// A member that keeps its owner's handlers from running after the owner is destroyed, as it is
/// by a reload. The handlers must run on the Asio thread.
class Lifetime {
public:
    template <typename Handler>
    auto guard(Handler handler) const {
        return [alive = std::weak_ptr(token_), handler = std::move(handler)](auto&&... arguments) {
            if (!alive.expired()) {
                handler(std::forward<decltype(arguments)>(arguments)...);
            }
        };
    }

    /// Cancels every handler that was guarded so far.
    void renew() { token_ = std::make_shared<char>(); }

private:
    std::shared_ptr<char> token_ = std::make_shared<char>();
};

} // namespace busbar::async
