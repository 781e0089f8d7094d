#pragma once

#include <memory>
#include <utility>

namespace busbar::mqtt {

/// A member that keeps its owner's late handlers from running once the owner is gone, as it is
/// after a reload. The handlers run on the Asio thread.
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

    /// Disowns every handler guarded so far.
    void renew() { token_ = std::make_shared<char>(); }

private:
    std::shared_ptr<char> token_ = std::make_shared<char>();
};

} // namespace busbar::mqtt
