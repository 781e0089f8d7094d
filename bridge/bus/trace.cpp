#include "bus/trace.hpp"

#include <algorithm>
#include <cstring>
#include <map>

#include "modbus/framing.hpp"
#include "support/text.hpp"

namespace busbar::bus {

namespace {

using modbus::ByteView;
using modbus::Framing;

constexpr int failures_per_unit = 8;

/// Such bytes say nothing about the request that came before them.
bool is_stray(Fault fault) {
    return fault == Fault::noise || fault == Fault::late || fault == Fault::unsolicited;
}

/// Shows a frame up to its function code. The checksum is hidden too, because it would reveal a
/// short password.
std::string masked_hex(Framing framing, ByteView bytes, bool is_frame) {
    const std::size_t head = framing == Framing::rtu ? 2 : (framing == Framing::ascii ? 5 : 8);
    const std::size_t shown = is_frame ? std::min(head, bytes.size()) : 0;
    std::string hex = text::hex(bytes.first(shown));
    for (std::size_t i = shown; i < bytes.size(); ++i) {
        hex += hex.empty() ? "**" : " **";
    }
    return hex;
}

TracedFrame decode(const Trace::FrameInfo& info, Framing framing, ByteView bytes) {
    const modbus::FoundFrame found =
        info.sent ? modbus::find_request(framing, bytes) : modbus::find_reply(framing, bytes);
    const bool is_frame = found.frame && found.start == 0;
    TracedFrame traced{.sent = info.sent,
                       .unit_id = info.unit_id,
                       .hex = info.secret ? masked_hex(framing, bytes, is_frame) : text::hex(bytes),
                       .meaning = bytes.empty() ? "no reply" : "no valid frame",
                       .error = std::string(fault_names.of(info.fault))};
    if (is_frame) {
        traced.meaning = info.sent ? modbus::describe_request(found.frame->pdu)
                                   : modbus::describe_reply(found.frame->pdu);
    }
    return traced;
}

} // namespace

void Trace::add(FrameInfo info, ByteView bytes) {
    bytes = bytes.first(std::min(bytes.size(), modbus::max_frame_size));
    info.size = static_cast<std::uint16_t>(bytes.size());
    const std::size_t needed = sizeof info + bytes.size();
    if (buffer_.size() + needed > capacity_) {
        // Dropping many frames at once means that the buffer is rarely moved.
        const std::size_t limit = capacity_ * 3 / 4;
        shrink_to(limit - std::min(limit, needed));
    }
    buffer_.reserve(capacity_);
    buffer_.resize(buffer_.size() + sizeof info);
    std::memcpy(&buffer_[buffer_.size() - sizeof info], &info, sizeof info);
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

std::vector<TracedFrame> Trace::frames(Framing framing, Instant now) const {
    const Timestamp stamp = timestamp_now();
    std::vector<TracedFrame> frames;
    for (std::size_t offset = 0; offset < buffer_.size();) {
        const FrameInfo info = info_at(offset);
        offset += sizeof info;
        frames.push_back(decode(info, framing, ByteView(buffer_).subspan(offset, info.size)));
        frames.back().time = stamp - std::chrono::round<Timestamp::duration>(now - info.time);
        offset += info.size;
    }
    return frames;
}

/// Drops the oldest frames, but spares failed exchanges, which may take half of what remains.
void Trace::shrink_to(std::size_t size) {
    const std::vector<std::size_t> spared = frames_to_spare(size / 2);
    auto next_spared = spared.begin();
    std::size_t kept = 0;
    std::size_t offset = 0;
    while (offset < buffer_.size() && kept + buffer_.size() - offset > size) {
        const std::size_t length = length_at(offset);
        if (next_spared != spared.end() && *next_spared == offset) {
            std::memmove(&buffer_[kept], &buffer_[offset], length);
            kept += length;
            ++next_spared;
        }
        offset += length;
    }
    buffer_.erase(buffer_.begin() + static_cast<std::ptrdiff_t>(kept),
                  buffer_.begin() + static_cast<std::ptrdiff_t>(offset));
}

/// Oldest first.
std::vector<Trace::Failure> Trace::failures() const {
    std::vector<Failure> found;
    std::optional<std::size_t> request; // That has had neither a reply nor a failure.
    for (std::size_t offset = 0; offset < buffer_.size(); offset += length_at(offset)) {
        const FrameInfo info = info_at(offset);
        if (info.sent) {
            request = offset;
        } else if (request && !is_stray(info.fault)) {
            if (info.fault != Fault::none) {
                found.push_back({*request, offset});
            }
            request.reset();
        }
    }
    return found;
}

/// Each unit gets its newest failure before any unit gets a second one. Returns sorted offsets.
std::vector<std::size_t> Trace::frames_to_spare(std::size_t bytes) const {
    std::vector<Failure> candidates = failures();
    std::ranges::reverse(candidates);
    std::map<std::uint8_t, int> counts;
    for (Failure& failure : candidates) {
        failure.newer_of_unit = counts[info_at(failure.request).unit_id]++;
    }
    std::ranges::stable_sort(candidates, {}, &Failure::newer_of_unit);
    std::vector<std::size_t> offsets;
    for (const Failure& failure : candidates) {
        const std::size_t length = length_at(failure.request) + length_at(failure.outcome);
        if (failure.newer_of_unit < failures_per_unit && length <= bytes) {
            bytes -= length;
            offsets.insert(offsets.end(), {failure.request, failure.outcome});
        }
    }
    std::ranges::sort(offsets);
    return offsets;
}

Trace::FrameInfo Trace::info_at(std::size_t offset) const {
    FrameInfo info;
    std::memcpy(&info, &buffer_[offset], sizeof info);
    return info;
}

} // namespace busbar::bus
