#pragma once

#include <span>
#include <vector>

#include "profile/profile.hpp"

namespace busbar::profile {

/// The registers of one group, as one reading found them.
class RegisterImage {
public:
    explicit RegisterImage(const Group& group);

    /// Keeps the words of each span that the read covers.
    void store(const std::vector<Span>& spans, const Read& read, const modbus::Words& words);
    void drop(const Span& span) { present_[span.offset] = false; }
    bool has(const Span& span) const { return present_[span.offset]; }
    /// Null if the point's registers were not read.
    Value value_of(const Group& group, const Point& point, const Rescales& rescales = {}) const;

private:
    modbus::Words words_;
    std::vector<bool> present_; ///< By a span's offset.
};

/// Decodes the point with the scale that its tag has now.
Value decode_point(const Point& point, const Rescales& rescales,
                   std::span<const std::uint16_t> words);

} // namespace busbar::profile
