#pragma once

#include "rest/http/http_connection.hpp"
#include "rest/http/limits.hpp"
#include "rest/http/quota.hpp"
#include "rest/http/request_head.hpp"
#include "support/httplib_versions.hpp"

namespace busbar::rest {

/// The quotas for waiting add up to less than the connections, so a command always finds a thread.
struct HttpQuotas {
    explicit HttpQuotas(std::size_t connections)
        : database_reads(connections / 2), commands(connections / 4) {}

    Quota database_reads;
    Quota commands;
    Quota group_reads{limits::group_reads};
    Quota large_bodies{limits::large_bodies};
};

/// One request and its response, and the guard between the client and cpp-httplib.
///
/// Version 0.11 takes headers without limit, percent-decodes their values, runs an unread body as
/// the next request, inflates bodies without limit, and overflows the stack on a long Range header.
/// So the library reads from this stream, which holds the request line, the one header that frames
/// the body, and the body once a route asks for it. The other headers go straight to the route.
class HttpExchange final : public HttplibStream, HttpPeer {
public:
    HttpExchange(HttpConnection& connection, RequestHead head, const RequestHandler& handler,
                 HttpQuotas& quotas);

    // cpp-httplib's handlers call these, in this order.
    void take_request(httplib::Request& parsed);
    void respond(httplib::Response& out, const httplib::ContentReader* body_reader);
    /// False if the handler has made the response, and not the library.
    bool explain_library_error(httplib::Response& out);
    void finish_headers(httplib::Response& out) const;

    /// A body that was not read to a known end must never be taken for the next request.
    bool keep_alive() const { return head_.keep_alive && handled_ && !body_unread_; }

private:
    ssize_t read(char* data, std::size_t size) override;
    ssize_t write(const char* data, std::size_t size) override;
    socket_t socket() const override { return connection_.socket(); }

    std::string read_body() override;
    bool may_wait(WaitKind kind) override;
    std::chrono::milliseconds age() const override { return connection_.time_since_input(); }

    void reserve_memory(std::size_t size);
    void set_response(HttpResponse response, httplib::Response& out);

    HttpConnection& connection_;
    RequestHead head_;
    const RequestHandler& handler_;
    HttpQuotas& quotas_;
    std::string short_head_;
    std::size_t short_head_read_ = 0;
    std::size_t body_budget_ = 0;
    HttpRequest request_;
    const httplib::ContentReader* body_reader_ = nullptr;
    Quota::Share wait_share_;
    Quota::Share memory_share_;
    bool body_unread_;
    bool handled_ = false;
};

} // namespace busbar::rest
