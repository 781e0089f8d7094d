#include "profile/register_image.hpp"

#include <algorithm>

#include "profile/exponents.hpp"

namespace busbar::profile {

RegisterImage::RegisterImage(const Group& group)
    : words_(group.spans.empty() ? 0 : group.spans.back().offset + group.spans.back().block.count),
      present_(words_.size()) {}

void RegisterImage::store(const std::vector<Span>& spans, const Read& read,
                          const modbus::Words& words) {
    for (const Span& span : std::span(spans).subspan(read.first, read.last - read.first)) {
        std::ranges::copy(
            std::span(words).subspan(span.block.address - read.block.address, span.block.count),
            std::span(words_).subspan(span.offset).begin());
        present_[span.offset] = true;
    }
}

Value RegisterImage::value_of(const Group& group, const Point& point,
                              const Rescales& rescales) const {
    if (point.computed || !has(group.spans[point.span])) {
        return {};
    }
    const Span& span = group.spans[point.span];
    const std::size_t first = span.offset + point.block.address - span.block.address;
    const auto words = std::span(words_).subspan(first);
    if (!point.exponent) {
        return decode_point(point, rescales, words);
    }
    const auto factor = power_of_ten(value_of(group, group.points[*point.exponent], rescales));
    if (!factor) {
        return {};
    }
    const Point scaled{.tag = point.tag, .encoding = rescaled(point.encoding, {.factor = *factor})};
    return decode_point(scaled, rescales, words);
}

Value decode_point(const Point& point, const Rescales& rescales,
                   std::span<const std::uint16_t> words) {
    const auto found = point.tag.empty() ? rescales.end() : rescales.find(point.tag);
    return found == rescales.end() ? decode(point.encoding, words)
                                   : decode(rescaled(point.encoding, found->second), words);
}

} // namespace busbar::profile
