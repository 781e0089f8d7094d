#pragma once

#include <atomic>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>

struct sqlite3;
struct sqlite3_stmt;

namespace busbar::store {

/// A failure of SQLite, classed by how to recover.
class SqliteError : public std::runtime_error {
public:
    enum class Kind { disk_full, damaged, locked, other };

    SqliteError(Kind kind, const std::string& message) : runtime_error(message), kind_(kind) {}

    Kind kind() const { return kind_; }

private:
    Kind kind_;
};

/// One run of a prepared statement. Throws SqliteError.
class Query {
public:
    explicit Query(sqlite3_stmt* statement) : statement_(statement) {}

    /// Sets the next parameter.
    void bind(std::int64_t value);
    void bind(std::string_view value);
    void bind(std::span<const std::byte> blob);

    /// Steps to the next row, if there is one.
    bool next();
    std::int64_t integer(int column) const;
    std::string text(int column) const;

private:
    struct Reset {
        void operator()(sqlite3_stmt* statement) const;
    };

    std::unique_ptr<sqlite3_stmt, Reset> statement_;
    int bound_ = 0;
};

/// A connection, for one thread. Throws SqliteError.
class Sqlite {
public:
    explicit Sqlite(const std::string& path);

    /// Waits 2 s for another program that has locked the file, while `enabled` is true.
    void wait_for_locks(std::atomic<bool>& enabled);

    /// Any number of statements without parameters.
    void script(const std::string& sql);

    /// `sql` is a literal: its statement is prepared once, and found again by its address.
    template <typename... Parameters>
    Query query(const char* sql, const Parameters&... parameters) {
        Query query(prepared(sql));
        (query.bind(parameters), ...);
        return query;
    }

    /// Gives the number of rows changed.
    template <typename... Parameters>
    std::int64_t run(const char* sql, const Parameters&... parameters) {
        query(sql, parameters...).next();
        return changes();
    }

    /// The first column of the first row; 0 if that is null or there is no row.
    template <typename... Parameters>
    std::int64_t integer(const char* sql, const Parameters&... parameters) {
        auto rows = query(sql, parameters...);
        return rows.next() ? rows.integer(0) : 0;
    }

    /// Whether the file was deleted, renamed or replaced since it was opened.
    bool has_moved();
    /// Claims disk space for a file of this size.
    void reserve(std::int64_t bytes);

    enum class Mode { read, write };
    /// Commits what `body` does, or nothing if it throws.
    template <typename Body>
    void transaction(Mode mode, const Body& body) {
        // A transaction that began as a read would not wait for another program's lock.
        run(mode == Mode::write ? "BEGIN IMMEDIATE" : "BEGIN");
        try {
            body();
            run("COMMIT");
        } catch (...) {
            roll_back();
            throw;
        }
    }

private:
    struct Close {
        void operator()(std::FILE* file) const;
        void operator()(sqlite3* handle) const;
        void operator()(sqlite3_stmt* statement) const;
    };

    sqlite3_stmt* prepared(const char* sql);
    std::int64_t changes() const;
    void roll_back() noexcept;

    /// It is closed last, because closing any descriptor of a file releases SQLite's locks on it.
    std::unique_ptr<std::FILE, Close> file_;
    std::unique_ptr<sqlite3, Close> handle_;
    std::unordered_map<const char*, std::unique_ptr<sqlite3_stmt, Close>> statements_;
};

} // namespace busbar::store
