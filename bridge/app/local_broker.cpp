#include "app/local_broker.hpp"

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <thread>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/text.hpp"

namespace busbar::app {

namespace {

using asio::ip::tcp;

tcp::endpoint on_loopback(int port) {
    return {asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(port)};
}

std::string find_mosquitto() {
    const char* path = std::getenv("PATH");
    // Debian keeps it in /usr/sbin, which is not on a user's PATH.
    const std::string folders = std::string(path != nullptr ? path : "") + ":/usr/sbin";
    for (const auto folder : text::split(folders, ':')) {
        std::string program = std::string(folder) + "/mosquitto";
        if (::access(program.c_str(), X_OK) == 0) {
            return program;
        }
    }
    return "";
}

[[noreturn]] void exec_mosquitto(const std::string& program, const std::string& config) {
    ::setpgid(0, 0); // Mosquitto must outlive Ctrl-C to deliver the bridge's `offline`.
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
    ::dup2(::open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    ::execl(program.c_str(), "mosquitto", "-c", config.c_str(), nullptr);
    ::_exit(127);
}

} // namespace

std::unique_ptr<LocalBroker> LocalBroker::start(const std::string& folder) {
    const std::string program = find_mosquitto();
    if (program.empty()) {
        return nullptr;
    }
    const int port = free_port(0);
    const std::string config = folder + "/mosquitto.conf";
    // Started by root, Mosquitto would change its user, which clears PR_SET_PDEATHSIG.
    std::ofstream(config) << "listener " << port << " 127.0.0.1\n"
                          << "allow_anonymous true\nlog_dest none\nuser root\n";

    const pid_t process = ::fork();
    if (process == 0) {
        exec_mosquitto(program, config);
    }
    if (process < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start Mosquitto");
    }
    auto broker = std::make_unique<LocalBroker>(process, port);
    broker->wait_until_it_listens();
    return broker;
}

void LocalBroker::wait_until_it_listens() {
    asio::io_context io;
    for (int attempt = 0; attempt < 1000; ++attempt) {
        asio::error_code refused;
        tcp::socket(io).connect(on_loopback(port_), refused);
        if (!refused) {
            return;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    throw std::runtime_error("Mosquitto did not start; try again with --no-mqtt");
}

LocalBroker::~LocalBroker() {
    ::kill(process_, SIGTERM);
    ::waitpid(process_, nullptr, 0);
}

int free_port(int wanted) {
    asio::io_context io;
    try {
        return tcp::acceptor(io, on_loopback(wanted)).local_endpoint().port();
    } catch (const std::system_error&) {
        return tcp::acceptor(io, on_loopback(0)).local_endpoint().port();
    }
}

} // namespace busbar::app
