#pragma once

#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "support/chrono.hpp"
#include "support/url.hpp"

struct bio_st;
struct ssl_ctx_st;

namespace busbar::webhook {

/// A connection to the receiver, with or without TLS. Each function blocks until the deadline at
/// most, and ends soon after a stop is requested. A failure is thrown as Error, with its cause.
class Connection {
public:
    /// `tls` is null for plain HTTP.
    Connection(const Url& url, ssl_ctx_st* tls, std::stop_token stop);

    void limit_time(Duration timeout);
    void write(std::string_view data);
    /// 0 if the receiver has closed the connection.
    std::size_t read(char* data, std::size_t size);

private:
    std::vector<std::string> look_up(const std::string& host);
    void connect(const std::string& address, std::uint16_t port);
    void start_tls(const std::string& host, ssl_ctx_st* tls);
    void finish_connecting();
    void wait_to_retry();
    std::string last_failure() const;

    std::stop_token stop_;
    std::unique_ptr<bio_st, void (*)(bio_st*)> bio_;
    Duration timeout_{};
    Instant deadline_;
};

} // namespace busbar::webhook
