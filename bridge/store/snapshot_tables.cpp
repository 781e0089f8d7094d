#include "store/tables.hpp"

namespace busbar::store::snapshots {
namespace {

constexpr int most_for_a_device = 50;
constexpr int newest_kept = 25;

Snapshot snapshot_in(const Query& row, const std::string& device) {
    return {.id = row.text(0),
            .device = device,
            .time = Timestamp(std::chrono::milliseconds(row.integer(1))),
            .secret = row.integer(2) != 0,
            .changes = stored_json(row.text(3))};
}

} // namespace

void add(Sqlite& sql, const Snapshot& snapshot, std::int64_t stamp) {
    sql.run("INSERT INTO snapshots VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", snapshot.device,
            snapshot.id, stamp, snapshot.time.time_since_epoch().count(), snapshot.secret ? 1 : 0,
            snapshot.changes.dump(), snapshot.backup.dump());
    if (sql.integer("SELECT count(*) FROM snapshots WHERE device = ?", snapshot.device) <=
        most_for_a_device) {
        return;
    }
    // The one that held for the shortest time goes, so a day of trials cannot push out the
    // settings of years.
    sql.run("DELETE FROM snapshots WHERE number = (SELECT number FROM ("
            "SELECT number, lead(time) OVER (ORDER BY number) - time AS held FROM snapshots "
            "WHERE device = ? ORDER BY number DESC LIMIT -1 OFFSET ?) "
            "ORDER BY abs(held), number DESC LIMIT 1)",
            snapshot.device, newest_kept);
}

std::vector<Snapshot> of_device(Sqlite& sql, const std::string& device) {
    std::vector<Snapshot> found;
    for (auto rows = sql.query("SELECT id, time, secret, changes FROM snapshots WHERE device = ? "
                               "ORDER BY number DESC",
                               device);
         rows.next();) {
        found.push_back(snapshot_in(rows, device));
    }
    return found;
}

std::optional<Snapshot> with_id(Sqlite& sql, const std::string& device, const std::string& id) {
    auto rows = sql.query("SELECT id, time, secret, changes, backup FROM snapshots "
                          "WHERE device = ? AND ? IN ('', id) ORDER BY number DESC LIMIT 1",
                          device, id);
    if (!rows.next()) {
        return std::nullopt;
    }
    Snapshot found = snapshot_in(rows, device);
    found.backup = stored_json(rows.text(4));
    return found;
}

void correct_times(Sqlite& sql, std::int64_t after, ClockStep step) {
    sql.run("UPDATE snapshots SET time = time + ? WHERE stamp > ? AND time < ?", step.step.count(),
            after, step.earlier_than.time_since_epoch().count());
}

} // namespace busbar::store::snapshots
