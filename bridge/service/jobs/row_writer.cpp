#include "service/jobs/row_writer.hpp"

#include "support/log.hpp"

namespace busbar::service {
namespace {

constexpr std::size_t max_batch_rows = 200;
constexpr Duration max_batch_age = std::chrono::seconds(2);

} // namespace

Task<> RowWriter::add(Json row) {
    const Instant now = loop_.now();
    if (batch_.empty()) {
        batch_start_ = now;
    }
    batch_.push_back(row.dump());
    if (batch_.size() >= max_batch_rows || now - batch_start_ >= max_batch_age) {
        co_await await_batch();
        send_batch();
    }
}

Task<> RowWriter::finish() {
    co_await await_batch();
    if (!batch_.empty()) {
        send_batch();
        co_await await_batch();
    }
}

Task<> RowWriter::await_batch() {
    const auto pending = std::exchange(in_flight_, std::nullopt);
    if (!pending) {
        co_return;
    }
    try {
        co_await pending->wait(std::nullopt);
        written_ += rows_in_flight_;
    } catch (const Error&) {
        batch_.clear(); // These rows would follow a gap.
        throw;
    }
}

void RowWriter::send_batch() {
    rows_in_flight_ = std::ssize(batch_);
    store::Change change;
    change.results.push_back({job_, std::exchange(batch_, {})});
    in_flight_ = store_.commit(std::move(change));
}

Task<Job> with_rows(store::Store& store, Job job) {
    if (job.rows_member.empty() || !job.finished() ||
        (job.rows == 0 && job.status != JobStatus::done)) {
        co_return job;
    }
    try {
        const auto pending = store.rows(job.id, 0, Job::max_rows);
        const std::vector<std::string> rows = co_await pending.wait(store::read_timeout);
        Json::Array items;
        for (const std::string& row : rows) {
            items.push_back(Json::parse(row));
        }
        job.result.set(job.rows_member, std::move(items));
    } catch (const Error& error) {
        log::debug("job {} is shown without its rows: {}", job.id, error.what());
    }
    co_return job;
}

} // namespace busbar::service
