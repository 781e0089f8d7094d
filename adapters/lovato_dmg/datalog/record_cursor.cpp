#include "lovato_dmg/datalog/record_cursor.hpp"

#include <algorithm>

#include "lovato_dmg/datalog/status.hpp"
#include "lovato_dmg/registers.hpp"

namespace busbar::lovato_dmg {

bool Record::blank() const {
    return is_blank(long_at(words));
}

DeviceTime Record::time() const {
    return from_stamp(long_at(words));
}

RecordCursor::RecordCursor(device::Session& session, std::size_t measures, std::int64_t records,
                           TimeWindow window)
    : session_(&session), record_words_(static_cast<std::uint16_t>(2 + 2 * measures)),
      window_(window), end_(records) {}

Task<std::optional<Record>> RecordCursor::next() {
    while (true) {
        if (period_ && last_.number > 0 && !window_.holds(last_.time())) {
            co_await skip_ahead();
        }
        const bool found = co_await advance();
        if (!found) {
            co_return std::nullopt;
        }
        if (window_.holds(last_.time())) {
            co_return last_;
        }
        session_->step("Searching for records");
    }
}

std::int64_t RecordCursor::remaining() const {
    const std::int64_t all = end_ - last_.number;
    if (!period_ || window_.to == DeviceTime::max()) {
        return all;
    }
    return std::min<std::int64_t>(all, (window_.to - last_.time()) / *period_);
}

std::vector<RecordGap> RecordCursor::gaps() const {
    std::vector<RecordGap> gaps = gaps_;
    std::erase_if(gaps, [&](const RecordGap& gap) {
        const bool empty = gap.before && *gap.before - gap.after == period_;
        return empty || gap.after >= window_.to || (gap.before && *gap.before <= window_.from);
    });
    return gaps;
}

Task<Record> RecordCursor::read(std::int64_t number) {
    const modbus::Block block{modbus::Table::holding, address::datalog_record, record_words_};
    const modbus::Words wanted = long_words(static_cast<std::uint32_t>(number));
    Record record{.number = number};
    record.words = co_await session_->write_and_read(address::datalog_record_number, wanted, block,
                                                     device::Handling::selection);
    co_return record;
}

/// Moves to the record that was recorded after `last_`; false if there is none. A renumbering shows
/// as an unusual step in time, so only such a step costs a second request.
Task<bool> RecordCursor::advance() {
    std::int64_t blanks = 0;
    while (last_.number + blanks < end_) {
        Record record = co_await read(last_.number + blanks + 1);
        const bool usual = last_.number == 0 || (blanks == 0 && !record.blank() &&
                                                 record.time() - last_.time() == step_);
        if (!usual) {
            const bool renumbered = co_await follow_renumbering();
            if (renumbered) {
                blanks = 0;
                continue;
            }
        }
        if (!record.blank()) {
            blank_ += blanks;
            accept(std::move(record));
            co_return true;
        }
        ++blanks;
        session_->step("Searching for records");
    }
    blank_ += blanks;
    co_return false;
}

/// Finds the present number of `last_`, which can only have fallen. False if it is the same.
Task<bool> RecordCursor::follow_renumbering() {
    std::int64_t number = last_.number;
    for (; number > 0; --number) {
        const Record there = co_await read(number);
        if (there.words == last_.words) {
            break;
        }
        session_->step("Searching for the last record that was read");
    }
    if (number == last_.number) {
        co_return false;
    }
    if (number == 0) {
        gaps_.push_back({.after = last_.time()});
    }
    const DatalogSize size = co_await read_datalog_size(*session_);
    end_ = std::min<std::int64_t>(end_ - (last_.number - number), size.records);
    last_.number = number;
    co_return true;
}

void RecordCursor::accept(Record record) {
    step_.reset();
    if (last_.number > 0) {
        const std::chrono::seconds step = record.time() - last_.time();
        step_ = step;
        if (step.count() > 0) {
            period_ = std::min(step, period_.value_or(step));
        }
    } else if (!gaps_.empty()) {
        gaps_.back().before = record.time();
    }
    last_ = std::move(record);
}

/// Moves `last_` as far as it can without passing a record of the window. It halves each stretch of
/// records that may reach the window.
Task<> RecordCursor::skip_ahead() {
    std::vector<Record> ahead; // The nearest is last.
    while (last_.number < end_) {
        if (!ahead.empty() && misses_window(last_, ahead.back())) {
            last_ = std::move(ahead.back());
            ahead.pop_back();
            step_.reset();
            continue;
        }
        const std::int64_t number = ahead.empty() ? end_ : (last_.number + ahead.back().number) / 2;
        if (number == last_.number) {
            break;
        }
        session_->step("Searching for records");
        Record probe = co_await read(number);
        ahead.push_back(std::move(probe));
    }
}

/// Whether both records and all those between them lie on one side of the window. If the time
/// between the two is not what their numbers predict, the clock has jumped by that much, and the
/// records between may be as far off. A margin allows for jumps that cancel each other, as those of
/// daylight saving time do.
bool RecordCursor::misses_window(const Record& left, const Record& right) const {
    if (right.blank() || !period_) {
        return false;
    }
    std::chrono::seconds doubt{0};
    if (const std::int64_t steps = right.number - left.number; steps > 1) {
        const std::chrono::seconds predicted = steps * *period_;
        doubt = std::chrono::abs(right.time() - left.time() - predicted) + predicted / 4;
    }
    return std::max(left.time(), right.time()) + doubt < window_.from ||
           std::min(left.time(), right.time()) - doubt > window_.to;
}

} // namespace busbar::lovato_dmg
