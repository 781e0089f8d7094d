#include <algorithm>
#include <limits>

#include "model/time.hpp"
#include "store/packed_states.hpp"
#include "store/tables.hpp"

namespace busbar::store::states {
namespace {

constexpr int state_id_bits = 48;
constexpr std::int64_t ids_in_a_spool = std::int64_t{1} << state_id_bits;

/// What the ids of a destination's rows add to the ids of their states. None if it has no queue.
std::optional<std::int64_t> base_of(Sqlite& sql, const std::string& destination) {
    auto row = sql.query("SELECT number FROM queues WHERE destination = ?", destination);
    return row.next() ? std::optional(row.integer(0) << state_id_bits) : std::nullopt;
}

/// Apart from its base, a row's id is at least the id of its last state, and is below the ids in
/// the next row.
void put_row(Sqlite& sql, std::int64_t row_id, const std::vector<SpooledState>& states) {
    const std::vector<std::byte> packed = pack_states(states);
    sql.run("INSERT INTO states VALUES (?, ?, '', '', '', ?, ?)", row_id,
            stored_size({}) + std::ssize(packed), std::ssize(states), std::span(packed));
}

Query rows_after(Sqlite& sql, const std::string& destination, std::int64_t state_id) {
    const std::optional<std::int64_t> base = base_of(sql, destination);
    return sql.query("SELECT id, device, group_name, json, packed FROM states WHERE id > ? AND id "
                     "< ? ORDER BY id",
                     base.value_or(0) + state_id, base ? *base + ids_in_a_spool : 0);
}

std::vector<SpooledState> states_in(const Query& row) {
    if (const std::string packed = row.text(4); !packed.empty()) {
        return unpack_states(packed);
    }
    return {{row.integer(0), row.text(1), row.text(2), row.text(3)}};
}

void correct_time(SpooledState& state, ClockStep step) {
    const std::string_view key = R"("time":")";
    const std::size_t start = state.json.find(key) + key.size();
    const std::size_t length = state.json.find('"', start) - start;
    if (const auto time = parse_timestamp(std::string_view(state.json).substr(start, length))) {
        state.json.replace(start, length, to_string(step.corrected(*time)));
    }
}

void correct_times(Sqlite& sql, std::vector<SpooledState>& states) {
    using std::chrono::milliseconds;
    auto rows = sql.query("SELECT after_id, up_to_id, earlier_than, step FROM clock_steps");
    while (rows.next()) {
        const ClockStep step{Timestamp(milliseconds(rows.integer(2))),
                             milliseconds(rows.integer(3))};
        for (SpooledState& state : states) {
            if (state.id > rows.integer(0) && state.id <= rows.integer(1)) {
                correct_time(state, step);
            }
        }
    }
}

} // namespace

void add(Sqlite& sql, const std::string& destination, const std::vector<SpooledState>& states) {
    sql.run("INSERT OR IGNORE INTO queues (destination) VALUES (?)", destination);
    put_row(sql, base_of(sql, destination).value() + states.back().id, states);
}

std::int64_t last_id(Sqlite& sql) {
    return sql.integer("SELECT max((SELECT max(id) FROM states WHERE id < (number + 1) << ?1) - "
                       "(number << ?1)) FROM queues WHERE states > 0",
                       state_id_bits);
}

std::int64_t bytes(Sqlite& sql) {
    return sql.integer("SELECT sum(state_bytes) FROM queues");
}

std::int64_t count(Sqlite& sql) {
    return sql.integer("SELECT sum(states) FROM queues");
}

std::vector<SpooledState> oldest(Sqlite& sql, const std::string& destination, std::int64_t after,
                                 int least) {
    std::vector<SpooledState> found;
    for (auto rows = rows_after(sql, destination, after);
         std::ssize(found) < least && rows.next();) {
        for (SpooledState& state : states_in(rows)) {
            if (state.id > after) {
                found.push_back(std::move(state));
            }
        }
    }
    correct_times(sql, found);
    return found;
}

void acknowledge(Sqlite& sql, const std::string& destination,
                 const std::vector<std::int64_t>& ids) {
    for (auto next = ids.begin(); next != ids.end();) {
        std::int64_t row_id = 0;
        std::vector<SpooledState> rest;
        if (auto row = rows_after(sql, destination, *next - 1); row.next()) {
            row_id = row.integer(0);
            rest = states_in(row);
        } else {
            return;
        }
        std::erase_if(rest, [&](const SpooledState& state) {
            return std::ranges::binary_search(ids, state.id);
        });
        sql.run("DELETE FROM states WHERE id = ?", row_id);
        if (!rest.empty()) {
            put_row(sql, row_id, rest);
        }
        next = std::upper_bound(next, ids.end(), row_id % ids_in_a_spool);
    }
}

bool drop_oldest(Sqlite& sql, const std::string& destination) {
    std::int64_t row_id = 0;
    if (auto row = rows_after(sql, destination, 0); row.next()) {
        row_id = row.integer(0);
    }
    return sql.run("DELETE FROM states WHERE id = ?", row_id) > 0;
}

void add_clock_step(Sqlite& sql, std::int64_t after, ClockStep step) {
    sql.run("INSERT INTO clock_steps VALUES (?, ?, ?, ?)", after,
            std::numeric_limits<std::int64_t>::max(), step.earlier_than.time_since_epoch().count(),
            step.step.count());
}

void end_clock_steps(Sqlite& sql, std::int64_t last) {
    sql.run("UPDATE clock_steps SET up_to_id = min(up_to_id, ?)", last);
    sql.run("DELETE FROM clock_steps WHERE NOT EXISTS (SELECT 1 FROM queues CROSS JOIN states "
            "WHERE id BETWEEN number << ?1 AND (number << ?1) + up_to_id)",
            state_id_bits);
}

} // namespace busbar::store::states
