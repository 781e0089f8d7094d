#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "rest/http/message.hpp"
#include "rest/settings.hpp"
#include "service/api.hpp"

namespace busbar::rest {

/// Decides who may call, and from which web pages. It is immutable, so any thread may call it.
class Authenticator {
public:
    explicit Authenticator(const Settings& settings);

    /// Throws Error (forbidden) if the Host or the Origin is not allowed.
    void check_host_and_origin(const HttpRequest& request) const;
    /// Empty if the config has tokens and the request has no valid token.
    std::optional<service::Caller> authenticate(const HttpRequest& request) const;
    /// Lets a page from an origin in `http.cors` read the response.
    void add_cors_headers(const HttpRequest& request, HttpResponse& response) const;

private:
    using Digest = std::array<unsigned char, 32>;

    struct TokenDigest {
        Digest digest;
        service::Caller caller;
    };

    static Digest digest_of(std::string_view secret);
    bool is_own_host(std::string_view header) const;
    bool is_listed_origin(std::string_view origin) const;

    std::vector<TokenDigest> tokens_;
    std::vector<std::string> hosts_;
    std::vector<std::string> origins_;
    bool any_address_;
};

} // namespace busbar::rest
