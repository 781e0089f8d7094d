// The only source that sees cpp-httplib. Version 0.11, which Debian 12 ships, takes headers without
// bound, runs a refused request's body as the next request, inflates bodies past its size limit and
// overflows the stack in its regular expressions. So it is given no socket: it reads a stream that
// holds one screened request, with none but the headers that frame the body.
#include "rest/http/protocol.hpp"

#include "rest/http/problem.hpp"
#include "rest/http/window.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::rest {
namespace {

HttpError too_slow() {
    return {408, ErrorCode::malformed,
            fmt::format("the request did not arrive within {} s", limits::request_time.count())};
}

Error too_large() {
    return {ErrorCode::too_large, fmt::format("the body is longer than {} bytes", limits::body)};
}

/// Carries one request from cpp-httplib to the handler, and the answer back.
class Exchange final : public HttpPeer {
public:
    Exchange(HttpConnection& connection, RequestHead head, const RequestHandler& handler)
        : connection_(connection), head_(std::move(head)), handler_(handler),
          window_(connection, head_), body_pending_(head_.has_body()) {}

    Window& window() { return window_; }
    bool answered() const { return answered_; }
    /// A body that was not read to a known end must never be taken for the next request.
    bool keep_alive() const { return head_.keep_alive && answered_ && !body_pending_; }

    void take(httplib::Request& parsed) {
        // The path is replaced, so that no regular expression meets it.
        request_ = {.method = parsed.method,
                    .path = std::exchange(parsed.path, "/"),
                    .query = {parsed.params.begin(), parsed.params.end()},
                    .headers = std::move(head_.headers),
                    .peer = this};
    }

    void answer(httplib::Response& out, const httplib::ContentReader* reader) {
        reader_ = reader;
        answered_ = true;
        try {
            put(handler_(request_), out);
        } catch (const std::exception& failure) {
            put(problem(failure), out);
        }
    }

    void put(HttpResponse response, httplib::Response& out) {
        out.status = response.status;
        head_.keep_alive = head_.keep_alive && !response.closes_connection;
        for (const auto& [name, value] : response.headers) {
            out.set_header(name, value);
        }
        if (!response.write_body) {
            out.body = std::move(response.body);
            if (!response.content_type.empty()) {
                out.set_header("Content-Type", response.content_type);
            }
            return;
        }
        produce_ = std::move(response.write_body);
        const auto provider = [this](std::size_t, httplib::DataSink& writer) {
            return provide(writer);
        };
        if (head_.http_1_0) { // It has no chunks: the end of the connection ends the body.
            head_.keep_alive = false;
            out.set_content_provider(response.content_type, provider);
        } else {
            out.set_chunked_content_provider(response.content_type, provider);
        }
    }

    std::string read_body() override {
        if (!head_.has_body() || reader_ == nullptr) {
            return {};
        }
        check_body();
        if (head_.expects_continue) {
            connection_.send("HTTP/1.1 100 Continue\r\n\r\n");
        }
        window_.open(head_.chunked ? 2 * limits::body : head_.content_length);
        std::string body;
        bool fits = true;
        const bool complete = (*reader_)([&](const char* data, std::size_t size) {
            fits = body.size() + size <= limits::body;
            body.append(data, fits ? size : 0);
            return fits;
        });
        if (!fits) {
            throw too_large();
        }
        if (!complete) {
            explain_incomplete_body();
        }
        body_pending_ = head_.chunked;
        return body;
    }

    bool may_wait(Urgency urgency) override { return connection_.may_wait(urgency); }
    bool server_stopping() const override { return connection_.server_stopping(); }
    std::chrono::milliseconds age() const override { return connection_.time_since_input(); }

private:
    void check_body() const {
        if (head_.content_length > limits::body) {
            throw too_large();
        }
        if (request_.headers.contains("content-encoding") ||
            text::lower(request_.header("content-type")).starts_with("multipart/")) {
            throw HttpError(415, ErrorCode::malformed,
                            "the body must be plain JSON: neither compressed nor multipart");
        }
    }

    [[noreturn]] void explain_incomplete_body() {
        if (connection_.overdue()) {
            throw too_slow();
        }
        if (!may_wait(Urgency::ordinary)) {
            throw Error(ErrorCode::busy, "too many requests are waiting; try again");
        }
        throw Error(ErrorCode::malformed, "the body is cut short, or its chunks are malformed");
    }

    bool provide(httplib::DataSink& writer) {
        try {
            Chunks chunks(writer, window_, connection_);
            produce_(chunks);
            chunks.end_chunk();
            writer.done();
            return true;
        } catch (const PeerGone&) {
            return false;
        } catch (const std::exception& failure) {
            log::warning("the answer to {} was cut short: {}", request_.path, failure.what());
            return false;
        }
    }

    HttpConnection& connection_;
    RequestHead head_;
    const RequestHandler& handler_;
    Window window_;
    HttpRequest request_;
    const httplib::ContentReader* reader_ = nullptr;
    std::function<void(BodyWriter&)> produce_;
    bool body_pending_;
    bool answered_ = false;
};

/// cpp-httplib passes its handlers no context.
Exchange*& current_exchange() {
    thread_local Exchange* exchange = nullptr;
    return exchange;
}

/// Whether a worker can now serve the request without waiting, or has to do the waiting.
bool is_ready(const RequestHead& head, std::size_t received) {
    return head.expects_continue || head.content_length > limits::small_body ||
           received >= head.size + head.content_length;
}

} // namespace

class Protocol::Engine : httplib::Server {
public:
    Engine(const Descriptor& listener, RequestHandler handler) : handler_(std::move(handler)) {
        svr_sock_ = listener.get(); // Without one, it takes itself for stopped and streams nothing.
        set_pre_routing_handler([](const httplib::Request& request, httplib::Response& out) {
            if (request.method == "POST") {
                return HandlerResponse::Unhandled;
            }
            current_exchange()->answer(out, nullptr);
            return HandlerResponse::Handled;
        });
        Post("/", [](const httplib::Request&, httplib::Response& out,
                     const httplib::ContentReader& reader) {
            current_exchange()->answer(out, &reader);
        });
        set_error_handler(HandlerWithResponse(describe_own_refusal));
        set_post_routing_handler(finish_headers);
    }

    void answer(HttpConnection& connection, RequestHead head) {
        run(connection, std::move(head), handler_);
    }

    void refuse(HttpConnection& connection, const Error& error) {
        run(connection, {.request_line = "GET / HTTP/1.1"},
            [&error](const HttpRequest&) { return problem(error); });
    }

private:
    static HandlerResponse describe_own_refusal(const httplib::Request& /*request*/,
                                                httplib::Response& out) {
        if (current_exchange()->answered()) {
            return HandlerResponse::Unhandled;
        }
        const Error error(ErrorCode::malformed, "the request line is not 'METHOD /path HTTP/1.1'");
        current_exchange()->put(problem(error), out);
        return HandlerResponse::Handled;
    }

    static void finish_headers(const httplib::Request& /*request*/, httplib::Response& out) {
        for (const char* untrue : {"Accept-Ranges", "Connection", "Keep-Alive"}) {
            out.headers.erase(untrue);
        }
        if (out.status == 204 || out.status == 304) {
            out.headers.erase("Content-Length");
        }
        out.set_header("Connection", current_exchange()->keep_alive() ? "keep-alive" : "close");
        out.set_header("X-Content-Type-Options", "nosniff");
    }

    void run(HttpConnection& connection, RequestHead head, const RequestHandler& handler) {
        connection.consume(head.size);
        Exchange exchange(connection, std::move(head), handler);
        current_exchange() = &exchange;
        const bool complete = process(
            exchange.window(), [&exchange](httplib::Request& parsed) { exchange.take(parsed); });
        current_exchange() = nullptr;
        if (exchange.window().flush() && complete && exchange.keep_alive()) {
            connection.await_request();
        } else {
            connection.begin_closing();
        }
    }

    /// Later versions ask for the two addresses, of which no route makes use.
    template <typename Setup>
    bool process(Window& window, const Setup& setup) {
        bool closed = false;
        if constexpr (requires { this->process_request(window, false, closed, setup); }) {
            return this->process_request(window, false, closed, setup);
        } else {
            return this->process_request(window, "", 0, "", 0, false, closed, setup);
        }
    }

    RequestHandler handler_;
};

Protocol::Protocol(const Descriptor& listener, RequestHandler handler)
    : engine_(std::make_unique<Engine>(listener, std::move(handler))) {}

Protocol::~Protocol() = default;

bool Protocol::serve(HttpConnection& connection) {
    if (connection.closing()) {
        return connection.discard_input() != HttpConnection::Outcome::closed &&
               !connection.overdue();
    }
    try {
        if (connection.overdue() && connection.input().empty()) {
            connection.receive(); // A request that has just come ends the idleness.
        }
        while (!connection.overdue()) {
            auto head = parse_request_head(connection.input());
            if (head && is_ready(*head, connection.input().size())) {
                engine_->answer(connection, std::move(*head));
                return true;
            }
            const auto outcome = connection.receive();
            if (outcome != HttpConnection::Outcome::progress) {
                return outcome == HttpConnection::Outcome::blocked;
            }
        }
        if (connection.input().empty()) {
            return false;
        }
        engine_->refuse(connection, too_slow());
    } catch (const Error& error) {
        engine_->refuse(connection, error);
    }
    return true;
}

} // namespace busbar::rest
