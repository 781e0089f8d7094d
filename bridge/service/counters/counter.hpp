#pragma once

#include "model/point.hpp"

namespace busbar::service {

/// How a reading of a counter differs from its last published value.
enum class CounterChange {
    usual, ///< None, or a rise like the recent ones.
    first, ///< There is no published value.
    rise,  ///< A larger rise.
    leap,  ///< A rise out of all proportion to the total, or to the top of the register.
    dip,   ///< A fall of a few counts.
    fall,
};

/// Whether the register is full, as that of a device without a value yet may be.
bool is_at_top(Decimal value, const PointInfo& point);

/// The last published value of one counter, and how fast it rises. A bridge may have 50,000 of
/// these, so it is small.
class Counter {
public:
    bool known() const { return usual_rise_ > 0; }
    /// 0 until it is known.
    Decimal last() const { return last_; }

    CounterChange change_to(Decimal value, const PointInfo& point) const;
    /// Whether two readings, one right after the other, are as good as equal.
    bool agree(Decimal first, Decimal second, const PointInfo& point) const;
    /// Whether a fall to this value is a rise past the most that the device can count.
    bool wraps_to(Decimal value, const PointInfo& point) const;
    void accept(Decimal value, const PointInfo& point);

    /// Whether the value on disk is still a useful lower limit. It is until the counter falls or
    /// doubles, so it is rarely written.
    bool is_saved() const;
    void mark_saved();

private:
    Decimal last_;
    float usual_rise_ = 0; ///< The largest rise between two readings that needs no second read.
    float saved_ = 0;      ///< The size of the value on disk. Negative if that is out of date.
};

} // namespace busbar::service
