#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "service/state/views.hpp"

namespace busbar::service {

/// Makes the readings of one description. Every poll comes here, so it escapes the keys only once.
/// The Asio thread only.
class ReadingWriter {
public:
    explicit ReadingWriter(std::shared_ptr<const Description> description);

    /// Throws Error (internal) unless there is one value for each point.
    ReadingPtr write(const std::string& device, std::size_t group, Timestamp time,
                     std::vector<Value> values);
    /// Every value is null.
    ReadingPtr write_unknown(const std::string& device, std::size_t group, Timestamp time);

private:
    struct GroupLayout {
        std::vector<std::string> keys; ///< `,"name":`; the first has no comma.
        std::size_t longest = 0;       ///< Of the texts so far, so that one allocation is enough.
    };

    GroupLayout& layout_of(std::size_t group);

    std::shared_ptr<const Description> description_;
    std::vector<GroupLayout> layouts_;
};

/// Lets the devices of one description share a writer. The Asio thread only.
class ReadingWriters {
public:
    std::shared_ptr<ReadingWriter> of(const std::shared_ptr<const Description>& description);

private:
    std::map<const Description*, std::weak_ptr<ReadingWriter>> writers_;
};

} // namespace busbar::service
