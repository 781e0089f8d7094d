#pragma once

#include <atomic>

#include "store/directory.hpp"
#include "store/sqlite.hpp"

namespace busbar::store {

/// Opens the folder's database, or creates it, and brings it to the present schema. Throws
/// SqliteError, or Error if a newer Busbar wrote it.
Sqlite open_database(const Directory& directory, std::atomic<bool>& waits_for_locks);

/// The size of all pages.
std::int64_t file_bytes(Sqlite& sql);
/// The size of the pages that hold data.
std::int64_t used_bytes(Sqlite& sql);

} // namespace busbar::store
