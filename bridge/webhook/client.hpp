#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace busbar::webhook {

struct Request {
    std::vector<std::pair<std::string, std::string>> headers;
    std::string body;
};

/// It holds no text of the receiver that may be shown, because a receiver may repeat a secret.
struct Reply {
    int status = 0;          ///< 0 if there was no HTTP answer.
    std::string failure;     ///< Why there was none, and what to try.
    std::string retry_after; ///< The header of that name.
};

/// Reaches one receiver. Its destructor abandons the request that is under way.
class Client {
public:
    using ReplyHandler = std::function<void(const Reply&)>;

    virtual ~Client() = default;

    /// POSTs the request. Without one, it only tries to connect. The handler is called later, on
    /// the Asio thread, and only then may `send` be called again.
    virtual void send(std::optional<Request> request, ReplyHandler on_reply) = 0;
};

} // namespace busbar::webhook
