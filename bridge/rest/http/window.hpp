#pragma once

// For protocol.cpp only, because cpp-httplib is slow to compile.

#include <fmt/core.h>
#include <httplib.h>

#include "rest/http/http_connection.hpp"
#include "rest/http/limits.hpp"
#include "rest/http/request_head.hpp"

namespace busbar::rest {

/// One request and its answer, as cpp-httplib sees them.
class Window final : public httplib::Stream {
public:
    Window(HttpConnection& connection, const RequestHead& head)
        : connection_(connection),
          head_(head.request_line + (head.chunked ? "\r\nTransfer-Encoding: chunked\r\n\r\n"
                                                  : fmt::format("\r\nContent-Length: {}\r\n\r\n",
                                                                head.content_length))),
          unread_head_(head_) {}

    /// Lets that many bytes of the connection follow the head.
    void open(std::size_t budget) { budget_ = budget; }
    bool flush() { return connection_.send(std::exchange(output_, {})); }

    ssize_t read(char* data, std::size_t size) override {
        if (!unread_head_.empty()) {
            size = unread_head_.copy(data, size);
            unread_head_.remove_prefix(size);
            return static_cast<ssize_t>(size);
        }
        if (budget_ == 0 || (connection_.input().empty() && !connection_.await_input())) {
            return -1;
        }
        size = connection_.input().copy(data, std::min(size, budget_));
        connection_.consume(size);
        budget_ -= size;
        return static_cast<ssize_t>(size);
    }

    ssize_t write(const char* data, std::size_t size) override {
        output_.append(data, size);
        return output_.size() < limits::piece || flush() ? static_cast<ssize_t>(size) : -1;
    }

    bool is_readable() const override { return true; }
    void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
    void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
    socket_t socket() const override { return connection_.descriptor(); }

    // Each of these overrides a function in some versions only.
    // NOLINTBEGIN(modernize-use-override)
    bool is_writable() const { return true; }
    bool wait_readable() const { return true; }
    bool wait_writable() const { return true; }
    time_t duration() const { return 0; }
    // NOLINTEND(modernize-use-override)

private:
    HttpConnection& connection_;
    std::string head_;
    std::string_view unread_head_;
    std::size_t budget_ = 0;
    std::string output_;
};

/// Gathers what a route writes into chunks.
class Chunks final : public BodyWriter {
public:
    Chunks(httplib::DataSink& writer, Window& window, const HttpConnection& connection)
        : writer_(writer), window_(window), connection_(connection) {}

    void write(std::string_view text) override {
        for (std::size_t at = 0; at < text.size(); at += limits::piece) {
            chunk_ += text.substr(at, limits::piece);
            if (chunk_.size() >= limits::piece) {
                end_chunk();
            }
        }
    }

    void flush() override {
        end_chunk();
        if (!window_.flush() || connection_.hung_up()) {
            throw PeerGone();
        }
    }

    void end_chunk() {
        if (connection_.server_stopping() ||
            (!chunk_.empty() && !writer_.write(chunk_.data(), chunk_.size()))) {
            throw PeerGone();
        }
        chunk_.clear();
    }

private:
    httplib::DataSink& writer_;
    Window& window_;
    const HttpConnection& connection_;
    std::string chunk_;
};

} // namespace busbar::rest
