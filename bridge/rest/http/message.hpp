#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// What a route sees of HTTP. All of it belongs to the one worker that serves the request.
namespace busbar::rest {

using HttpFields = std::map<std::string, std::string, std::less<>>;

/// Empty if there is none.
inline std::string_view field(const HttpFields& fields, std::string_view name) {
    const auto found = fields.find(name);
    return found == fields.end() ? std::string_view() : found->second;
}

enum class Urgency { ordinary, command };

class HttpPeer {
public:
    virtual ~HttpPeer() = default;

    /// Read only on demand, so that a stranger's body costs nothing. Throws Error.
    virtual std::string read_body() = 0;
    /// Asks leave to keep this worker waiting until the answer is complete.
    virtual bool may_wait(Urgency urgency) = 0;
    virtual bool server_stopping() const = 0;
    /// How long ago the last of the request reached this machine.
    virtual std::chrono::milliseconds age() const = 0;
};

struct HttpRequest {
    std::string method;
    std::string path;
    HttpFields query;
    HttpFields headers; ///< By their names in lower case.
    HttpPeer* peer = nullptr;

    std::string_view header(std::string_view name) const { return field(headers, name); }
};

/// The client has left, or reads too slowly.
class PeerGone : public std::exception {};

/// Takes a body of any length. Each function throws ClientGone.
class BodyWriter {
public:
    virtual ~BodyWriter() = default;

    virtual void write(std::string_view text) = 0;
    /// Sends what was written, and looks whether the client is still there.
    virtual void flush() = 0;
};

struct HttpResponse {
    int status = 200;
    std::string content_type;
    std::string body;
    /// Writes the body instead. If it throws, the client sees a transfer that was cut short.
    std::function<void(BodyWriter&)> write_body;
    std::vector<std::pair<std::string, std::string>> headers;
    bool closes_connection = false;
};

/// What it throws is answered as a problem.
using RequestHandler = std::function<HttpResponse(const HttpRequest&)>;

} // namespace busbar::rest
