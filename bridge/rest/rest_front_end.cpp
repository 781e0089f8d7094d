#include "rest/rest_front_end.hpp"

#include <mutex>
#include <stdexcept>

#include "rest/event_stream.hpp"
#include "rest/http/http_server.hpp"
#include "rest/router.hpp"
#include "support/ip.hpp"
#include "support/log.hpp"

namespace busbar::rest {
namespace {

TlsContext tls_of(const Settings& settings) {
    return settings.tls ? load_tls(*settings.tls) : nullptr;
}

} // namespace

struct RestFrontEnd::Impl {
    Impl(async::EventLoop loop, const Settings& settings, service::Api& service)
        : api(service), listen(settings.listen), secure(settings.tls.has_value()),
          tokens(settings.tokens), runner(loop), router(settings, api, runner, event_stream),
          server(listen, tls_of(settings),
                 [this](const HttpRequest& request) { return router.respond(request); }) {}

    service::Api& api;
    const HostPort listen;
    const bool secure;
    std::mutex reload_mutex;
    std::vector<Token> tokens;
    EventStream event_stream;
    BlockingRunner runner;
    Router router;
    HttpServer server;
};

RestFrontEnd::RestFrontEnd(async::EventLoop loop, const Settings& settings, service::Api& api)
    : impl_(std::make_unique<Impl>(loop, settings, api)) {
    log::info("REST API at {}", url());
}

RestFrontEnd::~RestFrontEnd() {
    stop();
}

int RestFrontEnd::port() const {
    return impl_->server.port();
}

std::string RestFrontEnd::url() const {
    return (impl_->secure ? "https://" : "http://") +
           to_string(HostPort{impl_->listen.host, port()});
}

void RestFrontEnd::reload(const Settings& settings) {
    const std::scoped_lock lock(impl_->reload_mutex);
    if (settings.tokens.empty() && !ip::is_loopback(impl_->listen.host)) {
        throw std::runtime_error("the bridge listens at " + url() +
                                 " until it is restarted, so http.tokens cannot be removed");
    }
    if (TlsContext tls = tls_of(settings); tls && impl_->secure) {
        impl_->server.replace_tls(std::move(tls));
    }
    if (settings.listen != impl_->listen || settings.tls.has_value() != impl_->secure) {
        log::warning(
            "a change of http.listen or http.tls needs a restart; the bridge still listens at {}",
            url());
    }
    Settings in_effect = settings;
    in_effect.listen = impl_->listen;
    impl_->router.reload(in_effect);
    if (std::exchange(impl_->tokens, settings.tokens) != settings.tokens) {
        impl_->event_stream.disconnect_all(); // Each client must authenticate again.
    }
}

void RestFrontEnd::stop() {
    impl_->server.stop();
    impl_->runner.close();
    impl_->event_stream.disconnect_all();
}

void RestFrontEnd::on_device(const service::DevicePtr& device) {
    if (impl_->event_stream.has_subscribers()) {
        impl_->event_stream.publish(device_message(*device));
    }
}

void RestFrontEnd::on_device_removed(const std::string& id) {
    impl_->event_stream.publish(removal_message(id));
}

void RestFrontEnd::on_reading(const service::ReadingPtr& reading) {
    if (!impl_->event_stream.has_subscribers()) {
        return;
    }
    if (const service::DevicePtr device = impl_->api.device(reading->device)) {
        impl_->event_stream.publish(state_message(*reading, device->status));
    }
}

void RestFrontEnd::on_event(const Event& event) {
    if (impl_->event_stream.has_subscribers()) {
        impl_->event_stream.publish(event_message(event));
    }
}

void RestFrontEnd::on_job(const Job& job) {
    if (impl_->event_stream.has_subscribers()) {
        impl_->event_stream.publish(job_message(job));
    }
}

} // namespace busbar::rest
