#include "rest/http/tls_context.hpp"

#include <stdexcept>
#include <system_error>

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

namespace busbar::rest {
namespace {

[[noreturn]] void fail_to_load(std::string_view what, const std::string& file) {
    const unsigned long error = ERR_get_error();
    ERR_clear_error();
    const char* reason = ERR_reason_error_string(error);
    const std::string cause = ERR_GET_LIB(error) == ERR_LIB_SYS
                                  ? std::generic_category().message(ERR_GET_REASON(error))
                                  : fmt::format("{} (it must be PEM, without a passphrase)",
                                                reason != nullptr ? reason : "not understood");
    throw std::runtime_error(fmt::format("cannot use the TLS {} {}: {}", what, file, cause));
}

} // namespace

TlsContext load_tls(const TlsFiles& files) {
    ERR_clear_error();
    TlsContext context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
    if (!context) {
        throw std::runtime_error("OpenSSL cannot be set up");
    }
    SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
    SSL_CTX_set_options(context.get(), SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_mode(context.get(), SSL_MODE_RELEASE_BUFFERS);
    SSL_CTX_set_session_cache_mode(context.get(), SSL_SESS_CACHE_OFF);
    // OpenSSL would otherwise ask the terminal for a passphrase.
    SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
    if (SSL_CTX_use_certificate_chain_file(context.get(), files.certificate.c_str()) != 1) {
        fail_to_load("certificate", files.certificate);
    }
    if (SSL_CTX_use_PrivateKey_file(context.get(), files.key.c_str(), SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context.get()) != 1) {
        fail_to_load("key", files.key);
    }
    return context;
}

} // namespace busbar::rest
