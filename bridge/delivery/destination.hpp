#pragma once

#include "service/api.hpp"

namespace busbar::delivery {

/// A broker or a webhook that Busbar serves. The Asio thread only. To change its settings, stop it
/// and make another.
class Destination : public service::Observer {
public:
    /// Takes the present state from the Api, and connects in the background.
    virtual void start() = 0;
    /// Sends what is waiting and disconnects, within 2 s whatever the receiver does. Call it after
    /// the service has stopped, so that the last results and events are sent.
    virtual Task<> stop() = 0;
    /// The service fills in the lengths of the queues.
    virtual service::DestinationStatus status() const = 0;
    /// A reload was accepted or refused. `Api::health` has the result.
    virtual void on_config_status() {}
};

} // namespace busbar::delivery
