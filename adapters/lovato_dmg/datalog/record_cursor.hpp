#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "device/session.hpp"

namespace busbar::lovato_dmg {

/// Both ends are included.
struct TimeWindow {
    DeviceTime from = DeviceTime::min();
    DeviceTime to = DeviceTime::max();

    bool holds(DeviceTime time) const { return from <= time && time <= to; }
};

struct Record {
    std::int64_t number = 0; ///< When it was read. The first record is number 1.
    modbus::Words words;     ///< The time, and then the measures.

    bool blank() const;
    DeviceTime time() const;
};

/// Records that the datalogger overwrote before they were read.
struct RecordGap {
    DeviceTime after;
    std::optional<DeviceTime> before; ///< None if no later record was read.
};

/// Finds the records of a time window, in the order in which they were recorded.
///
/// It relies on neither the numbers nor the order of the times. A full datalogger may renumber its
/// records whenever it overwrites the oldest, and the meter's clock may have been set back, which
/// would mislead the meter's own search. Each request is complete in itself, so other requests may
/// come between any two.
class RecordCursor {
public:
    RecordCursor(device::Session& session, std::size_t measures, std::int64_t records,
                 TimeWindow window);

    /// None after the last record of the window.
    Task<std::optional<Record>> next();

    /// An estimate, for the progress.
    std::int64_t remaining() const;
    std::int64_t blank_records() const { return blank_; }
    std::vector<RecordGap> gaps() const;

private:
    Task<Record> read(std::int64_t number);
    Task<bool> advance();
    Task<bool> follow_renumbering();
    void accept(Record record);
    Task<> skip_ahead();
    bool misses_window(const Record& left, const Record& right) const;

    device::Session* session_;
    std::uint16_t record_words_;
    TimeWindow window_;
    std::int64_t end_; ///< The present number of the newest record that is wanted.

    Record last_; ///< Never blank. Number 0 at the start, and once it has been overwritten.
    /// The time from the record before `last_`, if the two are known to be neighbours.
    std::optional<std::chrono::seconds> step_;
    std::optional<std::chrono::seconds> period_; ///< The shortest step forward.
    std::int64_t blank_ = 0;
    std::vector<RecordGap> gaps_;
};

} // namespace busbar::lovato_dmg
