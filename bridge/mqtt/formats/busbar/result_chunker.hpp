#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/job.hpp"

namespace busbar::mqtt {

/// The job as the `result` topic carries it.
Json result_json(const Job& job, const Json& request_id);

/// Cuts a large result into parts. Each part is the whole job with a slice of one list: its rows,
/// or else the list or object that makes it large. Every item is measured before any is sent, as
/// each part says how many there are.
class ResultChunker {
public:
    struct Slice {
        std::int64_t offset = 0;
        std::int64_t count = 0;
    };

    ResultChunker(const Job& job, const Json& request_id);

    /// The items as JSON text; none if they are rows, which are in the store.
    const std::vector<std::string>& own_items() const { return own_items_; }
    /// Takes the next item into account.
    void measure(std::string_view item);
    std::int64_t measured() const { return measured_; }

    std::size_t count() const { return slices_.size(); }
    Slice slice(std::size_t index) const { return slices_.at(index); }
    std::string payload(std::size_t index, const std::vector<std::string>& items) const;

private:
    Json with_gap(const Json& bulk);

    std::vector<std::string> own_items_;
    std::string brackets_ = "[]";
    std::string before_;
    std::string after_;
    std::vector<Slice> slices_{Slice()};
    std::int64_t measured_ = 0;
    std::size_t last_part_bytes_ = 0;
};

} // namespace busbar::mqtt
