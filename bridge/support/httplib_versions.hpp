#pragma once

#include <httplib.h>

/// Everything that differs between cpp-httplib 0.11, 0.18 and 0.43. A folder that includes it
/// links the library itself.
namespace busbar {

/// Has the functions of a stream that Busbar does not use.
class HttplibStream : public httplib::Stream {
public:
    bool is_readable() const override { return true; }
    void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
    void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}

    // NOLINTBEGIN(modernize-use-override): each of these exists in some versions only.
    bool is_writable() const { return true; }
    bool wait_readable() const { return true; }
    bool wait_writable() const { return true; }
    time_t duration() const { return 0; }
    // NOLINTEND(modernize-use-override)
};

/// Runs each task at once, on the thread that accepts the connections.
class InlineTaskQueue final : public httplib::TaskQueue {
public:
    using VoidOrBool = decltype(std::declval<httplib::TaskQueue>().enqueue({}));

    VoidOrBool enqueue(std::function<void()> task) override {
        task();
        return static_cast<VoidOrBool>(true);
    }
    void shutdown() override {}
};

class HttplibServer : public httplib::Server {
protected:
    /// Later versions also take the local and the remote address, which no route uses.
    template <typename Stream, typename Setup>
    bool process_one_request(Stream& stream, const Setup& setup) {
        bool closed = false;
        if constexpr (requires { this->process_request(stream, false, closed, setup); }) {
            return this->process_request(stream, false, closed, setup);
        } else {
            return this->process_request(stream, "", 0, "", 0, false, closed, setup);
        }
    }
};

/// Keeps a client from percent-encoding a path that is a valid URL already.
template <typename Client>
void send_path_as_written(Client& client) {
    if constexpr (requires { client.set_url_encode(false); }) {
        client.set_url_encode(false);
    } else {
        client.set_path_encode(false);
    }
}

} // namespace busbar
