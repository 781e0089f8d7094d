#include "service/counters/counter.hpp"

#include <algorithm>
#include <cmath>

namespace busbar::service {
namespace {

/// A rise may be this many times the one before it.
constexpr float rise_margin = 4;
/// A load comes and goes, so a large rise is forgotten slowly.
constexpr float rise_decay = 0.99F;

Decimal step_of(const PointInfo& point) {
    return std::max(point.step, Decimal(1, -point.decimals));
}

Decimal few_counts(const PointInfo& point) {
    return step_of(point) * 10;
}

/// Limited, because a device's floating-point number can be larger than any float.
float size_of(Decimal number) {
    return static_cast<float>(std::min(std::abs(number.to_double()), 1e30));
}

/// Whether the rise passes `top` times a power of ten, from just below to just above.
bool passes_top(Decimal from, Decimal to, Decimal top) {
    if (from <= 0 || to < 0) {
        return false;
    }
    const double exponent = std::ceil(std::log10(from.to_double() / top.to_double()));
    const Decimal scaled = top * Decimal(1, static_cast<int>(exponent));
    return from < scaled && (scaled - from + to) * 1000 < scaled;
}

} // namespace

bool is_at_top(Decimal value, const PointInfo& point) {
    return value > 0 && value == point.highest;
}

CounterChange Counter::change_to(Decimal value, const PointInfo& point) const {
    if (!known()) {
        return is_at_top(value, point) ? CounterChange::leap : CounterChange::first;
    }
    const auto order = value <=> last_;
    if (std::is_eq(order)) {
        return CounterChange::usual;
    }
    const Decimal distance = (value - last_).abs();
    if (std::is_gt(order)) {
        if (size_of(distance) <= usual_rise_) {
            return CounterChange::usual;
        }
        const bool leap = distance > std::max(last_.abs() * 10, step_of(point) * 0xFFFF);
        return leap || is_at_top(value, point) ? CounterChange::leap : CounterChange::rise;
    }
    // A float has about seven digits, so its counts grow with its value.
    const bool small = distance <= std::max(few_counts(point), last_.abs() * Decimal(1, -6));
    return small && distance <= value.abs() ? CounterChange::dip : CounterChange::fall;
}

bool Counter::agree(Decimal first, Decimal second, const PointInfo& point) const {
    return size_of(second - first) <= std::max(usual_rise_, size_of(few_counts(point)));
}

bool Counter::wraps_to(Decimal value, const PointInfo& point) const {
    const Decimal range = point.highest - point.lowest + point.step;
    if (const Decimal rise = value - last_ + range;
        rise > 0 && rise * 4 < range && (rise * 50 <= range || size_of(rise) <= usual_rise_)) {
        return true;
    }
    // Some meters wrap as their display does, from 999,999.9 to 0. Others count in 32 bits, and
    // give the power of ten in another register.
    return last_ > 10'000 &&
           (passes_top(last_, value, 1) || passes_top(last_, value, std::uint64_t{1} << 32U));
}

void Counter::accept(Decimal value, const PointInfo& point) {
    if (known() && value == last_) {
        return;
    }
    if (known() && value > last_) {
        // One large rise, as after an outage, must not open the way for a spike.
        usual_rise_ = std::clamp(rise_margin * size_of(value - last_), rise_decay * usual_rise_,
                                 rise_margin * usual_rise_);
    } else {
        saved_ = -1;
    }
    usual_rise_ = std::max(usual_rise_, size_of(few_counts(point)));
    last_ = value;
    if (size_of(value) > 2 * saved_) {
        saved_ = -1;
    }
}

bool Counter::is_saved() const {
    return saved_ >= 0;
}

void Counter::mark_saved() {
    saved_ = size_of(last_);
}

} // namespace busbar::service
