#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// What a route sees of HTTP. All of it belongs to the thread that serves the request.
namespace busbar::rest {

using HttpFields = std::map<std::string, std::string, std::less<>>;

/// Empty if there is no such field.
inline std::string_view field(const HttpFields& fields, std::string_view name) {
    const auto found = fields.find(name);
    return found == fields.end() ? std::string_view() : found->second;
}

/// What a request waits for. Each kind has its own quota, so that none can take every connection.
enum class WaitKind { database, group_read, command };

/// The client that sent a request.
class HttpPeer {
public:
    virtual ~HttpPeer() = default;

    /// The body is read only on demand, so a refused request uses no memory. Throws Error.
    virtual std::string read_body() = 0;
    /// Counts the request against a quota until its response is sent. False if the quota is full.
    virtual bool may_wait(WaitKind kind) = 0;
    /// How long ago the last byte of the request reached this machine.
    virtual std::chrono::milliseconds age() const = 0;
};

struct HttpRequest {
    std::string method;
    std::string path;
    HttpFields query;
    HttpFields headers; ///< The names are in lower case.
    HttpPeer* peer = nullptr;

    std::string_view header(std::string_view name) const { return field(headers, name); }
};

/// The client has disconnected or reads too slowly, or the server is stopping.
class PeerGone : public std::exception {};

/// Takes a response body of any length. Each function throws PeerGone.
class BodyWriter {
public:
    virtual ~BodyWriter() = default;

    virtual void write(std::string_view text) = 0;
    /// Sends what was written, and checks that the client is still connected.
    virtual void flush() = 0;
};

struct HttpResponse {
    int status = 200;
    std::string content_type;
    std::string body;
    /// Replaces `body`. If it throws, the client sees an incomplete transfer.
    std::function<void(BodyWriter&)> write_body;
    std::vector<std::pair<std::string, std::string>> headers;
    bool closes_connection = false;
};

/// An exception that it throws becomes an error response.
using RequestHandler = std::function<HttpResponse(const HttpRequest&)>;

} // namespace busbar::rest
