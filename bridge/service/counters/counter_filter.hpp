#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "model/description.hpp"
#include "model/value.hpp"
#include "service/counters/counter.hpp"
#include "service/counters/counter_reset.hpp"
#include "service/counters/restart_watch.hpp"

namespace busbar::service {

/// Keeps the false values of a group's counters from being published. A consumer that sums the
/// increases would count a spike, or the whole total after a false 0, as consumption.
///
/// A usual rise passes. Any other change must show in a second read, and then last for a time that
/// depends on its kind. docs/devices.md has the table.
class CounterFilter {
public:
    /// The watch must outlive the filter.
    CounterFilter(std::string device, const RestartWatch& watch,
                  std::shared_ptr<const Description> description, std::size_t group);

    /// Keeps what is known about each counter that the new description has too.
    void use_description(const std::shared_ptr<const Description>& description, std::size_t group);
    /// Begins with a reading, and makes null each counter in it that cannot be published yet.
    void screen(std::vector<Value>& values, Instant now);
    /// Whether the group must be read again, for `confirm`. That is needed twice at most.
    bool needs_another_read() const { return !suspects_.empty(); }
    /// Puts into `values` the counters that the further reading settles.
    void confirm(const std::vector<Value>& again, std::vector<Value>& values, Instant now);

    /// Whether the present reading is the first to show a total that may be another device's.
    bool suggests_replacement() const { return suggests_replacement_; }
    /// The falls that were published, until the caller removes them.
    std::vector<CounterReset>& resets() { return resets_; }

    /// Whether the last result of `save` is still good enough for a restart of the bridge.
    bool is_saved() const;
    bool changed_since_save() const { return changed_; }
    /// The last published values.
    Json save();
    /// Leaves out each counter whose unit or step has changed, and each that is already higher.
    void restore(const Json& saved);

private:
    /// A counter whose value in the present reading needs another read.
    struct Suspect {
        std::size_t counter = 0; ///< In `counters_`.
        std::size_t point = 0;   ///< In the group.
        Decimal value;           ///< In the latest read.
        bool rising = false;     ///< The latest read was a little above the read before it.
    };

    /// A confirmed change that has not lasted long enough yet.
    struct HeldChange {
        std::size_t counter = 0;
        CounterChange change = CounterChange::fall;
        Instant due;
        int outages = 0; ///< That have put it off.
    };

    const std::vector<PointInfo>& points() const { return description_->groups[group_].points; }
    const HeldChange* find_held(std::size_t counter, CounterChange change, Decimal value) const;
    bool shows_only_zeros(const std::vector<Value>& values) const;
    void put_off_falls();
    bool settle(Suspect& suspect, const Value& again, Value& result, Instant now);
    Value hold_or_accept(const Suspect& suspect, CounterChange change, Instant now);
    Duration time_to_last(const Suspect& suspect, CounterChange change, Instant now) const;
    Value while_held(std::size_t counter, CounterChange change) const;
    void note_reset(const Suspect& suspect, CounterChange change);
    void accept(std::size_t counter, Decimal value, const PointInfo& point);

    std::string device_;
    const RestartWatch* watch_;
    std::shared_ptr<const Description> description_;
    std::size_t group_;
    std::vector<Counter> counters_; ///< In the order of the group's points.
    std::vector<HeldChange> held_;
    std::vector<CounterReset> resets_;
    Instant read_at_ = Instant::min();
    bool changed_ = false;
    bool reported_glitch_ = false;

    // About the present reading.
    std::vector<Suspect> suspects_;
    int reads_ = 0;
    bool after_reset_ = false;
    bool all_zero_ = false;
    bool suggests_replacement_ = false;
};

bool has_counters(const GroupInfo& group);

} // namespace busbar::service
