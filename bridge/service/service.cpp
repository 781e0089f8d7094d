#include "service/service.hpp"

#include <fmt/core.h>

#include "service/calls.hpp"
#include "service/fleet/fleet.hpp"
#include "service/fleet/raw_request_forwarder.hpp"
#include "service/fleet/sessions.hpp"
#include "service/jobs/audit.hpp"
#include "service/jobs/jobs.hpp"
#include "service/state/trends.hpp"
#include "store/store.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr Duration read_patience = 10s;
/// Covers a procedure's grace, and then the two seconds that a bus gives its last exchange.
constexpr Duration time_to_settle = 2750ms;
constexpr Duration time_to_stop = 2900ms;

Error not_found(const char* what, const std::string& name) {
    return {ErrorCode::not_found, fmt::format("there is no {} '{}'", what, shown_name(name))};
}

Task<ReadingPtr> read_now(std::shared_ptr<Device> device, std::string group_name) {
    const auto find_group = [&] {
        const auto group = device->view()->description->group_index(group_name);
        if (!group) {
            throw not_found("group", group_name);
        }
        return *group;
    };
    if (device->view()->description) {
        find_group();
    }
    const Instant patience = SteadyClock::now() + read_patience;
    const auto known = [&device] {
        return (device->online() && device->responding()) || device->retired() ||
               device->view()->status == DeviceStatus::offline;
    };
    co_await device->changed().until(known, patience);
    device->require_online();

    ReadSession session(*device, bus::Priority::poll, SteadyClock::now());
    ReadingPtr reading = co_await device->read(find_group(), session, patience);
    device->publish(reading);
    co_return reading;
}

} // namespace

/// Owns the parts, and answers the front ends from them.
class Service::Impl : public Api {
public:
    Impl(asio::io_context& io, store::Store& store, std::string name)
        : name_(std::move(name)), context_{.io = io, .store = store}, calls_(io) {}

    StateCache& cache() { return context_.cache; }
    RawAccess& raw_access() { return raw_forwarder_; }

    void start() {
        fleet_.start();
        spawn(context_.io, sample_trends());
    }

    void apply(Settings settings) {
        if (!stopping_) {
            fleet_.apply(std::move(settings));
        }
    }

    void stop(std::function<void()> stopped) {
        stopping_ = true;
        stop_signal_.notify();
        calls_.close();
        fleet_.stop();
        spawn(context_.io, wind_down(std::move(stopped)));
    }

    const std::string& name() const override { return name_; }
    std::vector<DevicePtr> devices() const override { return context_.cache.devices(); }
    DevicePtr device(const std::string& id) const override { return context_.cache.device(id); }
    std::vector<ReadingPtr> readings(const std::string& device) const override {
        return context_.cache.readings(device);
    }
    Trend trend(const std::string& device) const override { return trends_.of(device); }

    ReadingPtr read_group(const std::string& device, const std::string& group) override {
        return calls_.await<ReadingPtr>([this, device, group] {
            auto found = fleet_.device(device);
            if (!found) {
                throw not_found("device", device);
            }
            return read_now(std::move(found), group);
        });
    }

    void submit(CommandRequest request, JobHandler on_change) override {
        hand_over(context_.io,
                  [this, request = std::move(request), on_change = std::move(on_change)]() mutable {
                      if (stopping_) {
                          request.refusal = Error(ErrorCode::busy, "the bridge is stopping");
                      }
                      auto device = fleet_.device(request.device);
                      jobs_.submit(std::move(request), std::move(device), std::move(on_change));
                  });
    }

    Job job(const std::string& id) override {
        return calls_.await<Job>([this, id] { return jobs_.find(id); });
    }

    Job cancel(const std::string& id, const Caller& caller) override {
        return calls_.await<Job>([this, id, caller] {
            jobs_.cancel(id, caller);
            return jobs_.find(id);
        });
    }

    std::vector<std::string> rows(const std::string& job, std::int64_t offset,
                                  std::int64_t limit) override {
        return context_.store.rows(job, offset, limit).get();
    }

    std::vector<Event> events(const EventQuery& query) override {
        return context_.store.events({query.device, query.after, query.before, query.limit}).get();
    }

    std::vector<bus::Report> buses() override {
        return calls_.call([this] { return fleet_.reports(); });
    }

    std::vector<bus::TracedFrame> trace(const std::string& bus) override {
        return calls_.call([this, bus] {
            const auto line = fleet_.line(bus);
            if (!line) {
                throw not_found("bus", bus);
            }
            return line->arbiter().trace();
        });
    }

    Health health() const override {
        const store::Statistics statistics = context_.store.statistics();
        return {.store_writable = statistics.writable,
                .polls = context_.polls,
                .failed_polls = context_.failed_polls,
                .active_jobs = jobs_.active(),
                .outbox_events = statistics.outbox_events,
                .spooled_states = statistics.spooled_states,
                .dropped_states = statistics.dropped_states};
    }

private:
    Task<> sample_trends() {
        const auto stopping = [this] { return stopping_; };
        while (!stopping_) {
            const Instant now = SteadyClock::now();
            co_await stop_signal_.until(stopping, now + trends_.sample(context_.cache, now));
        }
    }

    Task<> wind_down(std::function<void()> stopped) {
        const Instant start = SteadyClock::now();
        while ((fleet_.settling() || jobs_.active() > 0) &&
               SteadyClock::now() < start + time_to_settle) {
            co_await sleep_for(10ms);
        }
        co_await context_.journal.flush(start + time_to_stop);
        stopped();
    }

    std::string name_;
    Context context_;
    Fleet fleet_{context_};
    Jobs jobs_{context_};
    RawRequestForwarder raw_forwarder_{context_, fleet_};
    Trends trends_;
    Calls calls_;
    Signal stop_signal_;
    bool stopping_ = false;
};

Service::Service(asio::io_context& io, store::Store& store, std::string name, Settings settings)
    : impl_(std::make_unique<Impl>(io, store, std::move(name))) {
    impl_->apply(std::move(settings));
}

Service::~Service() = default;

Api& Service::api() {
    return *impl_;
}

RawAccess& Service::raw_access() {
    return impl_->raw_access();
}

void Service::add_observer(Observer& observer) {
    impl_->cache().add_observer(observer);
}

void Service::remove_observer(Observer& observer) {
    impl_->cache().remove_observer(observer);
}

void Service::start() {
    impl_->start();
}

void Service::apply(Settings settings) {
    impl_->apply(std::move(settings));
}

void Service::stop(std::function<void()> stopped) {
    impl_->stop(std::move(stopped));
}

} // namespace busbar::service
