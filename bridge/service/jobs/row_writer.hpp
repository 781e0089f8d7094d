#pragma once

#include <optional>
#include <string>
#include <vector>

#include "store/store.hpp"

namespace busbar::service {

/// Streams a job's rows to the store. One batch is written while the next fills, so memory stays
/// flat and the bus does not wait for the disk. The Asio thread only.
class RowWriter {
public:
    RowWriter(async::EventLoop loop, store::Store& store, std::string job)
        : loop_(loop), store_(store), job_(std::move(job)) {}

    /// Both throw Error if the store refuses a batch.
    Task<> add(Json row);
    Task<> finish();

    /// How many rows are on disk.
    std::int64_t written() const { return written_; }

private:
    Task<> await_batch();
    void send_batch();

    async::EventLoop loop_;
    store::Store& store_;
    std::string job_;
    std::vector<std::string> batch_;
    Instant batch_start_;
    std::optional<store::Pending<std::vector<Event>>> in_flight_;
    std::int64_t rows_in_flight_ = 0;
    std::int64_t written_ = 0;
};

/// A finished job with the first rows of its result, unless the store has dropped them since.
Task<Job> with_rows(store::Store& store, Job job);

} // namespace busbar::service
