#include "mqtt/client/tls_diagnosis.hpp"

#include <memory>

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "model/error.hpp"

namespace busbar::mqtt {
namespace {

constexpr int timeout_seconds = 4;
constexpr int poll_milliseconds = 20;

std::optional<std::string> check_certificate(SSL_CTX* context, const BrokerUrl& url) {
    const std::unique_ptr<BIO, decltype(&BIO_free_all)> stream(BIO_new_ssl_connect(context),
                                                               BIO_free_all);
    if (!stream) {
        return std::nullopt;
    }
    auto host = url.host.starts_with('[') ? url.host.substr(1, url.host.size() - 2) : url.host;
    auto address = fmt::format("{}:{}", url.host, url.port);
    SSL* session = nullptr;
    BIO_ctrl(stream.get(), BIO_C_GET_SSL, 0, static_cast<void*>(&session));
    BIO_ctrl(stream.get(), BIO_C_SET_CONNECT, 0, address.data());
    SSL_ctrl(session, SSL_CTRL_SET_TLSEXT_HOSTNAME, TLSEXT_NAMETYPE_host_name, host.data());
    SSL_set1_host(session, host.c_str());
    BIO_do_connect_retry(stream.get(), timeout_seconds, poll_milliseconds);

    const auto verification = SSL_get_verify_result(session);
    if (verification == X509_V_OK) {
        return std::nullopt;
    }
    return delivery::certificate_problem(verification);
}

} // namespace

std::optional<std::string> diagnose_tls(const BrokerUrl& url, const TlsSettings& tls) {
    std::optional<std::string> fault;
    try {
        const delivery::TlsContext context = delivery::make_tls_context(tls);
        fault = tls.verify ? check_certificate(context.get(), url) : std::nullopt;
    } catch (const Error& error) {
        fault = error.what();
    }
    ERR_clear_error();
    return fault;
}

} // namespace busbar::mqtt
