#pragma once

#include <memory>
#include <string>
#include <vector>

#include "rest/event_stream.hpp"
#include "rest/http/http_server.hpp"
#include "rest/router.hpp"
#include "rest/settings.hpp"
#include "service/api.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::rest {

/// The REST API, its event stream, the metrics and the web pages, served on threads of their own.
/// Only the Asio thread may call it.
class RestFrontEnd final : public service::Observer {
public:
    /// Binds and serves at once. Throws std::runtime_error with the cause and what to try.
    RestFrontEnd(async::EventLoop loop, const Settings& settings, service::Api& api);
    /// Stops, and joins the threads.
    ~RestFrontEnd() override { stop(); }

    /// `http://127.0.0.1:8080`, with the port that the system chose if the settings give port 0.
    std::string url() const;
    /// As it is in use, which a reload changes only in part.
    const Listener& listener() const { return listener_; }

    /// Applies new tokens, hosts and origins, and reads the certificate again. A new address, or
    /// HTTPS turned on or off, needs a restart, and the log says so. Throws std::runtime_error,
    /// and changes nothing, if the settings cannot be used.
    void reload(const Settings& settings);
    /// Sends each device to the streams again. A reload may change what history keeps of a device
    /// without restarting it.
    void announce_devices();
    /// Accepts no more requests, and ends every stream and wait. Does not block.
    void stop();

    void on_device(const service::DevicePtr& device) override;
    void on_device_removed(const std::string& id) override;
    void on_reading(const service::ReadingPtr& reading) override;
    void on_event(const Event& event) override;
    void on_job(const Job& job) override;

private:
    service::Api& api_;
    Listener listener_;
    std::vector<Token> tokens_;
    EventStream stream_;
    BlockingRunner runner_;
    Router router_;
    std::unique_ptr<HttpServer> server_; ///< The last member, because its threads use the others.
};

} // namespace busbar::rest
