#pragma once

#include "history/history.hpp"
#include "service/state/state_cache.hpp"
#include "service/store_reader.hpp"

namespace busbar::service {

/// Gives history the readings, and tells it about the devices that a query names.
/// The Asio thread only, except for `status`, `kept_points` and for making a Task.
class PlantHistory final : public Observer {
public:
    PlantHistory(async::EventLoop loop, StateCache& cache);
    ~PlantHistory() override { cache_.remove_observer(*this); }
    PlantHistory(const PlantHistory&) = delete;
    PlantHistory& operator=(const PlantHistory&) = delete;

    history::History& recorder() { return history_; }
    std::optional<history::Status> status() const { return history_.status(); }
    std::vector<std::string> kept_points(const DeviceView& device) const;

    Task<history::Series> series(history::SeriesQuery query);
    Task<std::vector<history::EnergyRow>> energy(history::EnergyQuery query);
    Task<Trend> trend(std::string id);

    void on_reading(const ReadingPtr& reading) override;

private:
    DevicePtr require_device(const std::string& id) const;

    async::EventLoop loop_;
    StateCache& cache_;
    history::History history_;
    StoreReader reader_{loop_};
};

} // namespace busbar::service
