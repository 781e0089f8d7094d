#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/job.hpp"
#include "model/json_writer.hpp"

namespace busbar::mqtt {

/// The job as the `result` topic carries it.
Json result_json(const Job& job, const Json& request_id);

/// Splits a large result into parts. Each part is the whole job or reply with a range of items from
/// one list. The items are the rows, or else those of the list or object that makes the result
/// large. Each part states the number of parts, so all items are measured before a part is made.
class ResultChunker {
public:
    struct ItemRange {
        std::int64_t offset = 0;
        std::int64_t count = 0;
    };

    /// `whole` has the member `result`. `rows_member` names the list of rows in it, or is empty.
    ResultChunker(Json whole, const std::string& rows_member, std::size_t part_bytes);
    ResultChunker(const Job& job, const Json& request_id, std::size_t part_bytes)
        : ResultChunker(result_json(job, request_id), job.rows > 0 ? job.rows_member : "",
                        part_bytes) {}

    /// The items as JSON text. It is empty if the items are rows, which the caller has.
    const std::vector<std::string>& own_items() const { return own_items_; }
    /// Assigns the next item to a part.
    void measure(std::string_view item);
    std::int64_t measured() const { return measured_; }

    std::size_t count() const { return parts_.size(); }
    ItemRange range(std::size_t part) const { return parts_.at(part); }
    std::string payload(std::size_t part, const std::vector<std::string>& items) const;
    /// Without the numbers of the parts, for when there is only one.
    std::string whole(const std::vector<std::string>& items) const;

private:
    Json take_items(const Json& value);
    void write_members(JsonWriter& out, const Json& object, std::size_t depth,
                       const std::vector<std::string>& items) const;

    std::size_t part_bytes_;
    Json envelope_;                           ///< The whole without the items.
    std::vector<std::string> path_{"result"}; ///< The keys that lead to the items.
    std::size_t envelope_bytes_ = 0;
    std::vector<std::string> own_items_;
    std::vector<ItemRange> parts_{ItemRange()};
    std::int64_t measured_ = 0;
    std::size_t last_part_bytes_ = 0;
};

} // namespace busbar::mqtt
