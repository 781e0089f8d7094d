#include "rest/http/socket.hpp"

#include <cerrno>
#include <stdexcept>
#include <system_error>

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "rest/http/limits.hpp"

namespace busbar::rest {
namespace {

void set_option(const Descriptor& socket, int level, int name, int value) {
    setsockopt(socket.get(), level, name, &value, sizeof value);
}

std::string_view advice(int error) {
    switch (error) {
    case EADDRINUSE:
        return "; stop the program that has the port (another Busbar?) or change http.listen";
    case EACCES:
        return "; choose a port from 1024 up in http.listen";
    case EADDRNOTAVAIL:
        return "; http.listen takes an address of this machine, or 0.0.0.0 for all";
    default:
        return "";
    }
}

Descriptor bind_and_listen(const addrinfo& address) {
    Descriptor listener(socket(address.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    set_option(listener, SOL_SOCKET, SO_REUSEADDR, 1);
    // Connections inherit these. The second keeps the kernel from hiding a slow reader's backlog.
    set_option(listener, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(listener, IPPROTO_TCP, TCP_NOTSENT_LOWAT, 2 * limits::piece);
    if (bind(listener.get(), address.ai_addr, address.ai_addrlen) != 0 ||
        listen(listener.get(), SOMAXCONN) != 0) {
        throw std::system_error(errno, std::generic_category());
    }
    return listener;
}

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

Descriptor::Descriptor(int number) : number_(number) {
    if (number < 0) {
        throw std::system_error(errno, std::generic_category());
    }
}

Descriptor::~Descriptor() {
    if (number_ >= 0) {
        close(number_);
    }
}

Descriptor listen_at(const HostPort& endpoint) {
    const std::string failure = "cannot listen for HTTP at " + to_string(endpoint) + ": ";
    const std::string host = endpoint.host == "localhost" ? "127.0.0.1" : endpoint.host;
    const std::string port = std::to_string(endpoint.port.value_or(0));
    const addrinfo wanted{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    if (const int error = getaddrinfo(host.c_str(), port.c_str(), &wanted, &found); error != 0) {
        throw std::runtime_error(failure + gai_strerror(error));
    }
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> address(found, freeaddrinfo);
    try {
        return bind_and_listen(*address);
    } catch (const std::system_error& error) {
        throw std::runtime_error(
            fmt::format("{}{}{}", failure, error.code().message(), advice(error.code().value())));
    }
}

int local_port(const Descriptor& socket) {
    sockaddr_in6 address{}; // An IPv4 address has its port at the same place.
    socklen_t size = sizeof address;
    getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size);
    return ntohs(address.sin6_port);
}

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
