#include "service/counters/counter_filter.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace busbar::service {
namespace {

/// A glitch in two replies shows in the third.
constexpr int most_reads = 3;
/// A converter may repeat a false reply from its cache.
constexpr Duration glitch_time = std::chrono::seconds(3);
/// The published value is only a few counts off meanwhile, and a fall would be taken for a reset.
constexpr Duration dip_time = std::chrono::hours(24);
/// So that a true fall also comes through from a device that keeps failing.
constexpr int most_outages = 30;

/// Values in different units or scales cannot be compared.
std::string saved_name(const PointInfo& point) {
    return fmt::format("{} {}{}", point.name, point.step.to_string(), point.unit);
}

} // namespace

bool has_counters(const GroupInfo& group) {
    return std::ranges::any_of(group.points, &PointInfo::counter);
}

CounterFilter::CounterFilter(std::string device, const RestartWatch& watch,
                             std::shared_ptr<const Description> description, std::size_t group)
    : device_(std::move(device)), watch_(&watch), description_(std::move(description)),
      group_(group),
      counters_(static_cast<std::size_t>(std::ranges::count_if(points(), &PointInfo::counter))) {}

void CounterFilter::use_description(const std::shared_ptr<const Description>& description,
                                    std::size_t group) {
    if (description != description_) {
        CounterFilter renewed(device_, *watch_, description, group);
        renewed.restore(save());
        renewed.read_at_ = read_at_;
        renewed.resets_ = std::move(resets_);
        *this = std::move(renewed);
    }
}

void CounterFilter::screen(std::vector<Value>& values, Instant now) {
    put_off_falls();
    after_reset_ = watch_->was_reset_since(std::exchange(read_at_, now));
    reads_ = 1;
    suggests_replacement_ = false;
    suspects_.clear();
    for (std::size_t point = 0, next = 0; point < values.size(); ++point) {
        const PointInfo& info = points()[point];
        const std::size_t counter = info.counter ? next++ : next;
        if (!info.counter || !values[point].is_number()) {
            continue;
        }
        const Decimal value = values[point].number();
        const CounterChange change = counters_[counter].change_to(value, info);
        if (change == CounterChange::usual) {
            accept(counter, value, info);
        } else if (const HeldChange* held = find_held(counter, change, value);
                   held != nullptr && now < held->due) {
            values[point] = while_held(counter, change);
        } else {
            suspects_.push_back({counter, point, value});
            values[point] = {};
        }
    }
}

void CounterFilter::confirm(const std::vector<Value>& again, std::vector<Value>& values,
                            Instant now) {
    ++reads_;
    all_zero_ = shows_only_zeros(again);
    std::vector<Suspect> unsettled;
    for (Suspect& suspect : suspects_) {
        if (!settle(suspect, again[suspect.point], values[suspect.point], now) &&
            reads_ < most_reads) {
            unsettled.push_back(suspect);
        }
    }
    suspects_ = std::move(unsettled);
}

/// False if the reads so far do not show the value.
bool CounterFilter::settle(Suspect& suspect, const Value& again, Value& result, Instant now) {
    if (!again.is_number()) {
        return false;
    }
    const PointInfo& point = points()[suspect.point];
    const Counter& counter = counters_[suspect.counter];
    const Decimal before = std::exchange(suspect.value, again.number());
    const CounterChange change = counter.change_to(suspect.value, point);
    // A fast counter never gives two equal reads, but it gives three that rise steadily.
    const bool rising = suspect.value > before && (suspect.value - before) * 10 <= before.abs();
    const bool was_rising = std::exchange(suspect.rising, rising);
    const bool agreed =
        counter.agree(before, suspect.value, point) && counter.change_to(before, point) == change;
    if (!agreed && !rising && !std::exchange(reported_glitch_, true)) {
        log::info("{}: the counter {} showed {} and then {}. Busbar publishes only the values "
                  "that another read confirms",
                  device_, point.name, before.to_string(), suspect.value.to_string());
    }
    if (change != CounterChange::usual && !agreed && !(rising && was_rising)) {
        return false;
    }
    result = hold_or_accept(suspect, change, now);
    return true;
}

Value CounterFilter::hold_or_accept(const Suspect& suspect, CounterChange change, Instant now) {
    const PointInfo& point = points()[suspect.point];
    const HeldChange* held = find_held(suspect.counter, change, suspect.value);
    const Instant due = held != nullptr ? held->due : now + time_to_last(suspect, change, now);
    if (change == CounterChange::fall || change == CounterChange::leap) {
        // A device that starts may not give its serial number at first, so the end counts too.
        suggests_replacement_ = suggests_replacement_ || held == nullptr || now >= due;
    }
    if (now >= due) {
        note_reset(suspect, change);
        accept(suspect.counter, suspect.value, point);
        return suspect.value;
    }
    if (held == nullptr) {
        std::erase_if(held_,
                      [&](const HeldChange& each) { return each.counter == suspect.counter; });
        held_.push_back({suspect.counter, change, due});
        if (change != CounterChange::dip) {
            const Counter& counter = counters_[suspect.counter];
            log::info("{}: the counter {} shows {}{}. It is null until that has lasted {}", device_,
                      point.name, suspect.value.to_string(),
                      counter.known() ? " after " + counter.last().to_string() : "",
                      busbar::to_string(due - now));
        }
    }
    return while_held(suspect.counter, change);
}

Duration CounterFilter::time_to_last(const Suspect& suspect, CounterChange change,
                                     Instant now) const {
    if (after_reset_) {
        return {};
    }
    const auto has_counted = [](const Counter& each) { return each.last() != 0; };
    switch (change) {
    case CounterChange::first:
        return all_zero_ && now < watch_->outage_ended() + settling_time ? settling_time
                                                                         : Duration();
    case CounterChange::leap:
        return is_at_top(suspect.value, points()[suspect.point]) ? settling_time : glitch_time;
    case CounterChange::dip:
        return dip_time;
    case CounterChange::fall:
        // A converter may go on answering, with zeros, while the device behind it restarts.
        return watch_->may_have_restarted(now) ||
                       (all_zero_ && std::ranges::count_if(counters_, has_counted) > 1)
                   ? settling_time
                   : glitch_time;
    default:
        return {};
    }
}

Value CounterFilter::while_held(std::size_t counter, CounterChange change) const {
    return change == CounterChange::dip ? Value(counters_[counter].last()) : Value();
}

void CounterFilter::note_reset(const Suspect& suspect, CounterChange change) {
    const PointInfo& point = points()[suspect.point];
    const Counter& counter = counters_[suspect.counter];
    // After a command nothing is held, so a dip has not shown that it lasts.
    const bool fell =
        change == CounterChange::fall || (change == CounterChange::dip && !after_reset_);
    const auto is_same = [&](const CounterReset& each) { return each.point.name == point.name; };
    if (fell && !counter.wraps_to(suspect.value, point) && !restarts_by_design(point) &&
        std::ranges::none_of(resets_, is_same)) {
        resets_.push_back(
            {point, counter.last(), suspect.value, after_reset_ ? watch_->reset_command() : ""});
    }
}

void CounterFilter::accept(std::size_t counter, Decimal value, const PointInfo& point) {
    changed_ = changed_ || value != counters_[counter].last();
    counters_[counter].accept(value, point);
    std::erase_if(held_, [&](const HeldChange& each) { return each.counter == counter; });
}

const CounterFilter::HeldChange* CounterFilter::find_held(std::size_t counter, CounterChange change,
                                                          Decimal value) const {
    if (change == CounterChange::first && value != 0) {
        return nullptr; // Of the first values, only a 0 is held.
    }
    const auto held = std::ranges::find(held_, counter, &HeldChange::counter);
    return held != held_.end() && held->change == change ? &*held : nullptr;
}

/// An inverter at dawn starts many times, and shows 0 each time.
void CounterFilter::put_off_falls() {
    const Instant settled = watch_->outage_ended() + settling_time;
    for (HeldChange& held : held_) {
        const bool may_be_starting =
            held.change == CounterChange::fall || held.change == CounterChange::first;
        if (may_be_starting && held.due < settled && held.outages < most_outages) {
            held.due = settled;
            ++held.outages;
        }
    }
}

bool CounterFilter::shows_only_zeros(const std::vector<Value>& values) const {
    for (std::size_t point = 0; point < values.size(); ++point) {
        if (points()[point].counter && values[point].is_number() && values[point].number() != 0) {
            return false;
        }
    }
    return true;
}

bool CounterFilter::is_saved() const {
    return std::ranges::all_of(counters_, &Counter::is_saved);
}

Json CounterFilter::save() {
    changed_ = false;
    Json saved = Json::object();
    auto counter = counters_.begin();
    for (const PointInfo& point : points()) {
        if (!point.counter) {
            continue;
        }
        if (counter->known()) {
            saved.add(saved_name(point), counter->last());
            counter->mark_saved();
        }
        ++counter;
    }
    return saved;
}

void CounterFilter::restore(const Json& saved) {
    auto counter = counters_.begin();
    for (const PointInfo& point : points()) {
        if (!point.counter) {
            continue;
        }
        if (const Json& value = saved[saved_name(point)];
            value.is_number() && (!counter->known() || value.number() > counter->last())) {
            counter->accept(value.number(), point);
            counter->mark_saved();
        }
        ++counter;
    }
}

} // namespace busbar::service
