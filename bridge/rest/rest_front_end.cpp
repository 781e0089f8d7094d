#include "rest/rest_front_end.hpp"

#include <functional>
#include <stdexcept>
#include <utility>

#include "support/ip.hpp"
#include "support/log.hpp"

namespace busbar::rest {
namespace {

TlsContext tls_of(const Settings& settings) {
    return settings.tls ? load_tls(*settings.tls) : nullptr;
}

} // namespace

RestFrontEnd::RestFrontEnd(async::EventLoop loop, const Settings& settings, service::Api& api)
    : api_(api), listener_(settings.listener()), tokens_(settings.tokens), runner_(loop),
      router_(settings, api, runner_, stream_),
      server_(start_http_server(listener_.address, tls_of(settings),
                                std::bind_front(&Router::respond, &router_))) {}

std::string RestFrontEnd::url() const {
    return (listener_.tls ? "https://" : "http://") +
           to_string(HostPort{listener_.address.host, server_->port()});
}

void RestFrontEnd::reload(const Settings& settings) {
    if (settings.tokens.empty() && !ip::is_loopback(listener_.address.host)) {
        throw std::runtime_error("the bridge listens at " + url() +
                                 " until it is restarted, so http.tokens cannot be removed");
    }
    if (TlsContext tls = tls_of(settings); tls && listener_.tls) {
        server_->replace_tls(std::move(tls));
        listener_.tls = settings.tls;
    }
    if (settings.listener() != listener_) {
        log::warning(
            "a change of http.listen or http.tls needs a restart; the bridge still listens at {}",
            url());
    }
    Settings in_effect = settings;
    in_effect.listen = listener_.address;
    router_.reload(in_effect);
    if (std::exchange(tokens_, settings.tokens) != settings.tokens) {
        stream_.disconnect_all(); // Each client must authenticate again.
    }
}

void RestFrontEnd::announce_devices() {
    for (const service::DevicePtr& device : api_.devices()) {
        on_device(device);
    }
}

void RestFrontEnd::stop() {
    server_->stop();
    runner_.close();
    stream_.disconnect_all();
}

void RestFrontEnd::on_device(const service::DevicePtr& device) {
    if (stream_.has_subscribers()) {
        stream_.publish(device_message(*device));
    }
}

void RestFrontEnd::on_device_removed(const std::string& id) {
    stream_.publish(removal_message(id));
}

void RestFrontEnd::on_reading(const service::ReadingPtr& reading) {
    if (!stream_.wants_states_of(reading->device)) {
        return;
    }
    if (const service::DevicePtr device = api_.device(reading->device)) {
        stream_.publish(state_message(*reading, device->status));
    }
}

void RestFrontEnd::on_event(const Event& event) {
    if (stream_.has_subscribers()) {
        stream_.publish(event_message(event));
    }
}

void RestFrontEnd::on_job(const Job& job) {
    if (stream_.has_subscribers()) {
        stream_.publish(job_message(job));
    }
}

} // namespace busbar::rest
