#include "mqtt/client/tls_diagnosis.hpp"

#include <memory>

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

namespace busbar::mqtt {
namespace {

constexpr int timeout_seconds = 4;
constexpr int poll_milliseconds = 20;

std::optional<std::string> load_files(SSL_CTX* context, const TlsSettings& tls) {
    if (tls.ca_file.empty()) {
        SSL_CTX_set_default_verify_paths(context);
    } else if (SSL_CTX_load_verify_file(context, tls.ca_file.c_str()) != 1) {
        return tls.ca_file + " holds no PEM certificate";
    }
    if (tls.cert_file.empty()) {
        return std::nullopt;
    }
    if (SSL_CTX_use_certificate_chain_file(context, tls.cert_file.c_str()) != 1) {
        return tls.cert_file + " holds no PEM certificate";
    }
    const auto& key_file = tls.key_file.empty() ? tls.cert_file : tls.key_file;
    auto password = tls.key_password;
    SSL_CTX_set_default_passwd_cb_userdata(context, password.data());
    const bool loaded =
        SSL_CTX_use_PrivateKey_file(context, key_file.c_str(), SSL_FILETYPE_PEM) == 1;
    SSL_CTX_set_default_passwd_cb_userdata(context, nullptr);
    if (!loaded) {
        return key_file + " does not hold the certificate's key, or 'key_password' is wrong";
    }
    return std::nullopt;
}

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
    SSL_set_verify(session, SSL_VERIFY_PEER, nullptr);
    BIO_do_connect_retry(stream.get(), timeout_seconds, poll_milliseconds);

    const auto verification = SSL_get_verify_result(session);
    if (verification == X509_V_OK) {
        return std::nullopt;
    }
    return fmt::format("its certificate is not accepted ({}); check tls.ca, the URL's host name "
                       "and this machine's clock",
                       X509_verify_cert_error_string(verification));
}

} // namespace

std::optional<std::string> diagnose_tls(const BrokerUrl& url, const TlsSettings& tls) {
    const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(
        SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
    auto fault = context ? load_files(context.get(), tls) : std::nullopt;
    if (context && !fault && tls.verify) {
        fault = check_certificate(context.get(), url);
    }
    ERR_clear_error();
    return fault;
}

} // namespace busbar::mqtt
