#include "rest/front_end.hpp"

#include <mutex>
#include <stdexcept>

#include "rest/feed.hpp"
#include "rest/http/server.hpp"
#include "rest/router.hpp"
#include "support/ip.hpp"
#include "support/log.hpp"

namespace busbar::rest {
namespace {

http::TlsContext tls_of(const Settings& settings) {
    return settings.tls ? http::load_tls(*settings.tls) : nullptr;
}

} // namespace

struct FrontEnd::Parts {
    Parts(async::EventLoop loop, const Settings& settings, service::Api& service)
        : api(service), listen(settings.listen), secure(settings.tls.has_value()),
          tokens(settings.tokens), runner(loop), router(settings, api, runner, feed),
          server(listen, tls_of(settings),
                 [this](const http::Request& request) { return router.answer(request); }) {}

    service::Api& api;
    const http::Endpoint listen;
    const bool secure;
    std::mutex reloading;
    std::vector<Token> tokens;
    Feed feed;
    BlockingRunner runner;
    Router router;
    http::Server server;
};

FrontEnd::FrontEnd(async::EventLoop loop, const Settings& settings, service::Api& api)
    : parts_(std::make_unique<Parts>(loop, settings, api)) {
    log::info("REST API at {}", url());
}

FrontEnd::~FrontEnd() {
    stop();
}

int FrontEnd::port() const {
    return parts_->server.port();
}

std::string FrontEnd::url() const {
    return (parts_->secure ? "https://" : "http://") +
           to_string(http::Endpoint{parts_->listen.host, port()});
}

void FrontEnd::reload(const Settings& settings) {
    const std::scoped_lock lock(parts_->reloading);
    if (settings.tokens.empty() && !ip::is_loopback(parts_->listen.host)) {
        throw std::runtime_error("the bridge listens at " + url() +
                                 " until it is restarted, so http.tokens cannot be removed");
    }
    if (http::TlsContext tls = tls_of(settings); tls && parts_->secure) {
        parts_->server.replace_tls(std::move(tls));
    }
    if (settings.listen != parts_->listen || settings.tls.has_value() != parts_->secure) {
        log::warning("a change of http.listen or http.tls takes a restart; still at {}", url());
    }
    Settings in_effect = settings;
    in_effect.listen = parts_->listen;
    parts_->router.replace_gate(in_effect);
    if (std::exchange(parts_->tokens, settings.tokens) != settings.tokens) {
        parts_->feed.drop_all(); // Each reader has to show its token again.
    }
}

void FrontEnd::stop() {
    parts_->server.stop();
    parts_->runner.close();
    parts_->feed.drop_all();
}

void FrontEnd::on_device(const service::DevicePtr& device) {
    if (parts_->feed.has_readers()) {
        parts_->feed.publish(device_frame(*device));
    }
}

void FrontEnd::on_device_removed(const std::string& id) {
    parts_->feed.publish(removal_frame(id));
}

void FrontEnd::on_reading(const service::ReadingPtr& reading) {
    if (!parts_->feed.has_readers()) {
        return;
    }
    if (const service::DevicePtr device = parts_->api.device(reading->device)) {
        parts_->feed.publish(state_frame(*reading, device->status));
    }
}

void FrontEnd::on_event(const Event& event) {
    if (parts_->feed.has_readers()) {
        parts_->feed.publish(event_frame(event));
    }
}

void FrontEnd::on_job(const Job& job) {
    if (parts_->feed.has_readers()) {
        parts_->feed.publish(job_frame(job));
    }
}

} // namespace busbar::rest
