#include "app/destinations.hpp"

#include <algorithm>

#include "mqtt/client/paho_client.hpp"
#include "mqtt/destination.hpp"
#include "webhook/destination.hpp"
#include "webhook/http_client.hpp"

namespace busbar::app {

Destinations::Destinations(async::EventLoop loop, service::Service& service, store::Store& store)
    : loop_(loop), service_(service), store_(store) {
    service.list_destinations_with([this] {
        std::vector<service::DestinationStatus> all;
        for (const Running& each : running_) {
            all.push_back(each.destination->status());
        }
        return all;
    });
}

Task<> Destinations::apply(std::vector<config::DestinationSettings> wanted) {
    // They stop side by side, so that several dead ones take no longer than one.
    for (auto each = running_.begin(); each != running_.end();) {
        if (const auto running = each++; std::ranges::count(wanted, running->settings) == 0) {
            ++stopping_;
            loop_.spawn(stop(running));
        }
    }
    const auto all_stopped = [this] { return stopping_ == 0; };
    co_await stopped_.until(all_stopped);

    for (config::DestinationSettings& settings : wanted) {
        if (const auto kept = std::ranges::find(running_, settings, &Running::settings);
            kept != running_.end()) {
            running_.splice(running_.end(), running_, kept);
            continue;
        }
        auto made = std::visit([this](const auto& kind) { return make(kind); }, settings);
        service_.add_observer(*made);
        made->start();
        running_.push_back({std::move(settings), std::move(made)});
    }
}

void Destinations::on_config_status() {
    for (const Running& each : running_) {
        each.destination->on_config_status();
    }
}

std::unique_ptr<delivery::Destination> Destinations::make(const mqtt::Settings& settings) {
    return std::make_unique<mqtt::Destination>(loop_, settings, mqtt::make_paho_client(loop_),
                                               service_.api(), store_);
}

std::unique_ptr<delivery::Destination> Destinations::make(const webhook::Settings& settings) {
    auto client = webhook::make_http_client(loop_, settings.url, settings.tls);
    return std::make_unique<webhook::Destination>(loop_, settings, std::move(client),
                                                  service_.api(), store_);
}

Task<> Destinations::stop(std::list<Running>::iterator running) {
    co_await running->destination->stop();
    service_.remove_observer(*running->destination);
    running_.erase(running);
    --stopping_;
    stopped_.notify();
}

} // namespace busbar::app
