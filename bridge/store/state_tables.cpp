#include <algorithm>
#include <limits>

#include "model/time.hpp"
#include "store/packed_states.hpp"
#include "store/tables.hpp"

namespace busbar::store::states {
namespace {

/// A row's id is at least the id of its last state, and is below the ids in the next row.
void put_row(Sqlite& sql, const std::string& destination, std::int64_t id,
             const std::vector<SpooledState>& states) {
    const std::vector<std::byte> packed = pack_states(states);
    sql.run("INSERT INTO states VALUES (?, ?, '', '', '', ?, ?, ?)", id,
            stored_size({}) + std::ssize(packed), std::ssize(states), std::span(packed),
            destination);
}

Query rows_after(Sqlite& sql, const std::string& destination, std::int64_t id) {
    return sql.query("SELECT id, device, group_name, json, packed FROM states INDEXED BY spools "
                     "WHERE destination = ? AND id > ? ORDER BY id",
                     destination, id);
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
    put_row(sql, destination, states.back().id, states);
}

std::int64_t last_id(Sqlite& sql) {
    return sql.integer("SELECT max(id) FROM states");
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
            put_row(sql, destination, row_id, rest);
        }
        next = std::upper_bound(next, ids.end(), row_id);
    }
}

bool drop_oldest(Sqlite& sql, const std::string& destination) {
    return sql.run("DELETE FROM states WHERE id = (SELECT min(id) FROM states INDEXED BY spools "
                   "WHERE destination = ?)",
                   destination) > 0;
}

void add_clock_step(Sqlite& sql, std::int64_t after, ClockStep step) {
    sql.run("INSERT INTO clock_steps VALUES (?, ?, ?, ?)", after,
            std::numeric_limits<std::int64_t>::max(), step.earlier_than.time_since_epoch().count(),
            step.step.count());
}

void end_clock_steps(Sqlite& sql, std::int64_t last) {
    sql.run("UPDATE clock_steps SET up_to_id = min(up_to_id, ?)", last);
    sql.run("DELETE FROM clock_steps WHERE NOT EXISTS (SELECT 1 FROM states WHERE id <= up_to_id)");
}

} // namespace busbar::store::states
