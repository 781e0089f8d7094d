#pragma once

#include <span>

#include "store/sqlite.hpp"

namespace busbar::store {

/// Script n takes a database from schema version n to n + 1. Append one; never edit one.
using Migrations = std::span<const char* const>;

Migrations migrations();

/// Throws Error if the schema is newer than the scripts.
std::size_t schema_version(Sqlite& sql, Migrations scripts);
/// Runs the scripts that the database lacks, all or none.
void migrate(Sqlite& sql, Migrations scripts);

} // namespace busbar::store
