#include "delivery/tls.hpp"

#include <array>
#include <filesystem>

#include <unistd.h>

#include <fmt/core.h>
#include <openssl/ssl.h>

#include "model/error.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::delivery {
namespace {

constexpr auto tls_hints = std::to_array<yaml::KeyHint>({
    {"cacert cacerts cafile", "write 'ca'"},
    {"certificate certfile clientcert", "write 'cert'"},
    {"keyfile clientkey privatekey", "write 'key'"},
    {"insecure skipverify insecureskipverify", "to turn the checks off, set 'verify' to false"},
});

yaml::MapReader::ValueParser path_into(std::string& value) {
    return [&value](const yaml::Node& node) {
        value = std::filesystem::path(node.file()).parent_path() / node.text();
        std::error_code error;
        if (::access(value.c_str(), R_OK) != 0 || std::filesystem::is_directory(value, error)) {
            node.fail("cannot read the file " + value);
        }
    };
}

void require_tls(bool holds, const std::string& problem) {
    if (!holds) {
        throw Error(ErrorCode::bad_argument, problem);
    }
}

void load_own_certificate(SSL_CTX* context, const TlsSettings& tls) {
    require_tls(SSL_CTX_use_certificate_chain_file(context, tls.cert_file.c_str()) == 1,
                tls.cert_file + " holds no PEM certificate");
    const auto& key_file = tls.key_file.empty() ? tls.cert_file : tls.key_file;
    auto password = tls.key_password;
    SSL_CTX_set_default_passwd_cb_userdata(context, password.data());
    const bool loaded =
        SSL_CTX_use_PrivateKey_file(context, key_file.c_str(), SSL_FILETYPE_PEM) == 1;
    SSL_CTX_set_default_passwd_cb_userdata(context, nullptr);
    require_tls(loaded,
                key_file + " does not hold the certificate's key, or 'key_password' is wrong");
}

void offer_protocols(SSL_CTX* context, const std::vector<std::string>& protocols) {
    std::vector<unsigned char> list;
    for (const std::string& protocol : protocols) {
        list.push_back(static_cast<unsigned char>(protocol.size()));
        list.insert(list.end(), protocol.begin(), protocol.end());
    }
    const auto size = static_cast<unsigned>(list.size());
    require_tls(SSL_CTX_set_alpn_protos(context, list.data(), size) == 0, "'alpn' is not valid");
}

} // namespace

TlsSettings parse_tls(const yaml::Node& section) {
    TlsSettings tls;
    yaml::MapReader map(section, tls_hints);
    map.optional("ca", path_into(tls.ca_file));
    map.optional("cert", path_into(tls.cert_file));
    map.optional("key", path_into(tls.key_file));
    map.optional("key_password", [&](const yaml::Node& node) { tls.key_password = node.text(); });
    map.optional("alpn", [&](const yaml::Node& alpn) {
        for (const auto& protocol : alpn.one_or_many()) {
            tls.alpn.push_back(protocol.text());
        }
    });
    map.optional("verify", [&](const yaml::Node& node) { tls.verify = node.boolean(); });
    map.finish();
    if (tls.cert_file.empty() && !tls.key_file.empty()) {
        section.require("key").fail("'key' needs 'cert', the certificate that goes with it");
    }
    return tls;
}

TlsContext make_tls_context(const TlsSettings& tls) {
    TlsContext context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
    require_tls(context != nullptr, "OpenSSL cannot be set up");
    SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
    SSL_CTX_set_options(context.get(), SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_verify(context.get(), tls.verify ? SSL_VERIFY_PEER : SSL_VERIFY_NONE, nullptr);
    if (tls.ca_file.empty()) {
        SSL_CTX_set_default_verify_paths(context.get());
    } else {
        require_tls(SSL_CTX_load_verify_file(context.get(), tls.ca_file.c_str()) == 1,
                    tls.ca_file + " holds no PEM certificate");
    }
    if (!tls.cert_file.empty()) {
        load_own_certificate(context.get(), tls);
    }
    offer_protocols(context.get(), tls.alpn);
    return context;
}

std::string certificate_problem(long verify_result) {
    return fmt::format("its certificate is not accepted ({}); check tls.ca, the URL's host name "
                       "and this machine's clock",
                       X509_verify_cert_error_string(verify_result));
}

} // namespace busbar::delivery
