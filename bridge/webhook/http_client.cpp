#include "webhook/http_client.hpp"

#include <system_error>
#include <thread>

#include "model/error.hpp"
#include "support/async/lifetime.hpp"
#include "support/httplib_versions.hpp"
#include "webhook/connection.hpp"

namespace busbar::webhook {
namespace {

constexpr Duration answer_timeout = std::chrono::seconds(15);
/// The body is not needed. It is read only so that the receiver sees no broken connection.
constexpr Duration body_timeout = std::chrono::seconds(1);

/// The guard between the receiver and cpp-httplib. Version 0.11 takes headers without limit, and
/// overflows the stack on a long status line. Its own sockets have no deadline for a whole answer,
/// and cannot be stopped while they connect.
class AnswerStream final : public HttplibStream {
public:
    explicit AnswerStream(Connection& connection) : connection_(connection) {}

    ssize_t read(char* data, std::size_t size) override {
        const bool in_status_line = line_.starts_with("HTTP/");
        if (received_ > max_answer || (in_status_line && line_.size() > max_status_line)) {
            throw Error(ErrorCode::too_large, "the answer is too long for HTTP");
        }
        const std::size_t count = connection_.read(data, size);
        received_ += count;
        line_.append(data, count);
        if (line_.ends_with('\n')) {
            line_.clear();
        }
        return static_cast<ssize_t>(count);
    }

    ssize_t write(const char* data, std::size_t size) override {
        connection_.write({data, size});
        return static_cast<ssize_t>(size);
    }

    socket_t socket() const override { return INVALID_SOCKET; }
    bool is_empty() const { return received_ == 0; }

private:
    static constexpr std::size_t max_answer = 64 * 1024;
    static constexpr std::size_t max_status_line = 512;

    Connection& connection_;
    std::size_t received_ = 0;
    std::string line_; ///< cpp-httplib reads the head byte by byte.
};

/// Writes one request and reads its answer, on a connection that is already open.
class Exchange final : httplib::ClientImpl {
public:
    explicit Exchange(const Url& url) : ClientImpl(url.host), url_(url) {
        send_path_as_written<ClientImpl>(*this);
        set_decompress(false);
    }

    Reply post(Connection& connection, const Request& request) {
        httplib::Request out = to_httplib(request);
        out.response_handler = [&](const httplib::Response&) {
            connection.limit_time(body_timeout);
            return true;
        };
        AnswerStream stream(connection);
        httplib::Response answer;
        std::string failure;
        try {
            connection.limit_time(answer_timeout);
            auto ignored = httplib::Error::Success;
            process_request(stream, out, answer, true, ignored);
            failure = stream.is_empty() ? "the receiver closed the connection without an answer"
                                        : "the answer is not HTTP; check the URL's scheme and port";
        } catch (const Error& error) {
            failure = error.what();
        }
        // The status decides, whatever becomes of the rest of the answer.
        if (answer.status < 200) {
            return {.failure = failure};
        }
        return {.status = answer.status, .retry_after = answer.get_header_value("Retry-After")};
    }

private:
    httplib::Request to_httplib(const Request& request) const {
        httplib::Request out;
        out.method = "POST";
        out.path = url_.path;
        out.headers.insert(request.headers.begin(), request.headers.end());
        if (!out.has_header("Host")) {
            out.set_header("Host", url_.authority());
        }
        out.body = request.body;
        out.content_receiver = [](auto&&...) { return true; };
        return out;
    }

    const Url& url_;
};

class HttpClient final : public Client {
public:
    HttpClient(async::EventLoop loop, Url url, delivery::TlsSettings tls)
        : loop_(loop), url_(std::move(url)), tls_(std::move(tls)) {}

    void send(std::optional<Request> request, ReplyHandler on_reply) override {
        auto handler = lifetime_.guard(std::move(on_reply));
        const auto answer = [loop = loop_, handler](Reply reply) {
            loop.post([handler, reply = std::move(reply)] { handler(reply); });
        };
        try {
            thread_ =
                std::jthread([this, request = std::move(request), answer](std::stop_token stop) {
                    answer(exchange(request, std::move(stop)));
                });
        } catch (const std::system_error& error) {
            answer({.failure = "cannot start a thread: " + error.code().message()});
        }
    }

private:
    Reply exchange(const std::optional<Request>& request, std::stop_token stop) {
        Reply reply;
        try {
            if (url_.scheme == "https" && !context_) {
                context_ = delivery::make_tls_context(tls_);
            }
            Connection connection(url_, context_.get(), std::move(stop));
            reply = request ? Exchange(url_).post(connection, *request) : Reply{};
        } catch (const std::exception& error) {
            reply.failure = error.what();
        }
        if (!reply.failure.empty()) {
            reply.failure = url_.authority() + ": " + reply.failure;
            context_.reset(); // So the next attempt uses files that were renewed meanwhile.
        }
        return reply;
    }

    async::EventLoop loop_;
    const Url url_;
    const delivery::TlsSettings tls_;
    delivery::TlsContext context_;
    async::Lifetime lifetime_;
    std::jthread thread_; ///< Last, so that it has ended before the rest is destroyed.
};

} // namespace

std::unique_ptr<Client> make_http_client(async::EventLoop loop, Url url,
                                         delivery::TlsSettings tls) {
    return std::make_unique<HttpClient>(loop, std::move(url), std::move(tls));
}

} // namespace busbar::webhook
