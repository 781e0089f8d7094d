#include "history/history.hpp"

#include <algorithm>
#include <limits>

#include "history/past.hpp"
#include "history/reports/reports.hpp"
#include "store/work_thread.hpp"
#include "support/async/timer.hpp"
#include "support/log.hpp"

namespace busbar::history {
namespace {

/// The samples that may wait for a disk that does not respond.
constexpr std::int64_t most_queued_samples = 5000;
constexpr std::int64_t never_refused = std::numeric_limits<std::int64_t>::max();

} // namespace

class History::Impl {
public:
    Impl(async::EventLoop loop, PollPeriod poll_period)
        : loop_(loop), poll_period_(std::move(poll_period)) {}

    void apply(const std::optional<Settings>& settings, const TimeZone& zone) {
        flush();
        enabled_ = settings.has_value();
        {
            const std::lock_guard lock(status_mutex_);
            points_ = settings ? settings->points : std::vector<std::string>();
        }
        if (enabled_ && !thread_) {
            thread_.emplace([this](Thread::Batch& jobs) { run(jobs); });
        }
        if (thread_) {
            thread_->push([this, settings, zone] { configure(settings, zone); }, 0, never_refused);
        }
        flush(); // New limits take effect now.
    }

    void record(const std::string& device, const std::shared_ptr<const Description>& description,
                std::size_t group, Timestamp time, std::span<const Value> values) {
        if (!enabled_) {
            return;
        }
        if (!minute_.contains(time)) {
            follow_clock();
            time = batch_.began.time; // The reading may have waited for others.
        }
        auto found = batch_.devices.find(device);
        if (found != batch_.devices.end() && found->second.layout->description != description) {
            Batch finished{batch_.began};
            finished.devices.insert(batch_.devices.extract(found));
            hand_over(std::move(finished));
            found = batch_.devices.end();
        }
        if (found == batch_.devices.end()) {
            found = batch_.devices.emplace(device, Samples{layout_of(description)}).first;
        }
        Samples& samples = found->second;
        samples.add(group, time, values);
        if (samples.has_energy(group)) {
            samples.add_energy(group, {time, loop_.now()}, poll_period_(device, group), values);
        }
    }

    void flush() {
        begin_minute();
        if (enabled_) {
            thread_->push([this, present = now()] { archive_->save(present); }, 0, never_refused);
        }
    }

    void add_past(Past past) {
        if (enabled_) {
            thread_->push([this, past = std::move(past), points = points_,
                           present = now()] { store_past(*archive_, past, points, present); },
                          0, never_refused);
        }
    }

    /// Queues `answer(snapshot, deadline)`, with a copy of the devices' unfinished minute.
    template <typename T, typename Answer>
    store::Pending<T> ask(std::span<const Source> sources, Answer answer) {
        if (!enabled_) {
            throw Error(ErrorCode::wrong_state,
                        "history is turned off: remove 'history: false' from the config");
        }
        follow_clock();
        Batch unfinished;
        for (const Source& source : sources) {
            if (const auto found = batch_.devices.find(source.device);
                found != batch_.devices.end()) {
                unfinished.devices.insert(*found);
            }
        }
        const std::int64_t weight = 1 + std::ssize(unfinished.devices);
        const auto result = std::make_shared<typename store::Pending<T>::Result>(loop_);
        const Instant deadline = SteadyClock::now() + store::read_timeout;
        auto job = [this, result, deadline, time = loop_.wall_time(), answer = std::move(answer),
                    unfinished = std::move(unfinished)] {
            try {
                archive_->read(unfinished, time, [&](const Snapshot& snapshot) {
                    result->value = answer(snapshot, deadline);
                });
                result->complete();
            } catch (const Error& error) {
                result->complete(error);
            }
        };
        if (!thread_->push(std::move(job), weight, 2 * most_queued_samples)) {
            result->complete(Error(ErrorCode::busy, "the disk is not keeping up"));
        }
        return store::Pending<T>(result);
    }

    std::vector<std::string> kept_points(const Source& source) const {
        const std::lock_guard lock(status_mutex_);
        std::vector<std::string> names;
        if (!points_.empty() && source.description) {
            const Layout layout(source.description, points_);
            for (const Layout::Point& point : layout.points) {
                if (std::ranges::count(source.polled_groups, point.group) > 0) {
                    names.push_back(point.info->name);
                }
            }
        }
        return names;
    }

    std::optional<Status> status() const {
        const std::lock_guard lock(status_mutex_);
        return status_;
    }

private:
    using Thread = store::WorkThread<std::function<void()>>;

    Moment now() const { return {loop_.wall_time(), loop_.now()}; }

    void follow_clock() {
        if (!minute_.contains(loop_.wall_time())) {
            begin_minute();
        }
    }

    void begin_minute() {
        timer_.cancel();
        if (!enabled_) {
            return;
        }
        const Moment present = now();
        hand_over(std::exchange(batch_, {present}));
        layouts_.clear();
        minute_ = interval_at(present.time, Step::minute, {});
        timer_.start(minute_.to - present.time);
    }

    /// If the queue is full the minute is lost, and the next one books its energy.
    void hand_over(Batch batch) {
        const std::int64_t weight = 1 + std::ssize(batch.devices);
        auto job = [this, batch = std::move(batch), present = now()]() mutable {
            archive_->add(std::move(batch), present);
        };
        thread_->push(std::move(job), weight, most_queued_samples);
    }

    const std::shared_ptr<const Layout>&
    layout_of(const std::shared_ptr<const Description>& description) {
        std::shared_ptr<const Layout>& layout = layouts_[description.get()];
        if (!layout) {
            layout = std::make_shared<const Layout>(description, points_);
        }
        return layout;
    }

    // These two run on history's thread.

    void run(Thread::Batch& jobs) {
        for (; !jobs.empty(); jobs.pop_front()) {
            try {
                jobs.front()();
            } catch (const std::exception& error) {
                log::error("history: {}", error.what());
            }
            const std::lock_guard lock(status_mutex_);
            status_ = archive_ ? std::optional(archive_->status()) : std::nullopt;
        }
    }

    void configure(const std::optional<Settings>& settings, const TimeZone& zone) {
        if (!settings) {
            archive_.reset();
        } else if (archive_) {
            archive_->reconfigure(*settings, zone);
        } else {
            archive_.emplace(*settings, zone);
        }
    }

    async::EventLoop loop_;
    PollPeriod poll_period_;
    bool enabled_ = false;
    Interval minute_;
    Batch batch_;
    std::map<const Description*, std::shared_ptr<const Layout>> layouts_;
    async::Timer timer_{loop_, [this] { begin_minute(); }};

    std::optional<Archive> archive_; ///< History's thread only.
    mutable std::mutex status_mutex_;
    std::optional<Status> status_;
    std::vector<std::string> points_; ///< Empty if it is off. Changed under the mutex.
    std::optional<Thread> thread_;    ///< The last member, because it uses the others.
};

History::History(async::EventLoop loop, PollPeriod poll_period)
    : impl_(std::make_unique<Impl>(loop, std::move(poll_period))) {}

History::~History() {
    impl_->flush();
}

void History::apply(const std::optional<Settings>& settings, const TimeZone& zone) {
    impl_->apply(settings, zone);
}

void History::record(const std::string& device,
                     const std::shared_ptr<const Description>& description, std::size_t group,
                     Timestamp time, std::span<const Value> values) {
    impl_->record(device, description, group, time, values);
}

void History::flush() {
    impl_->flush();
}

void History::add_past(Past past) {
    impl_->add_past(std::move(past));
}

store::Pending<Series> History::series(Source source, SeriesQuery query) {
    return impl_->ask<Series>(
        {&source, 1}, [source, query = std::move(query)](const Snapshot& snapshot, Instant) {
            return read_series(snapshot, source, query);
        });
}

store::Pending<std::vector<EnergyRow>> History::energy(std::vector<Source> sources,
                                                       EnergyQuery query) {
    return impl_->ask<std::vector<EnergyRow>>(
        sources, [sources, query = std::move(query)](const Snapshot& snapshot, Instant deadline) {
            return read_energy(snapshot, sources, query, deadline);
        });
}

std::vector<std::string> History::kept_points(const Source& source) const {
    return impl_->kept_points(source);
}

std::optional<Status> History::status() const {
    return impl_->status();
}

} // namespace busbar::history
