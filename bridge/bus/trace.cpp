#include "bus/trace.hpp"

#include <algorithm>
#include <cstring>

#include "modbus/bytes.hpp"
#include "modbus/framing.hpp"
#include "support/text.hpp"

namespace busbar::bus {

namespace {

using modbus::ByteView;
using modbus::Framing;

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
        std::size_t dropped = 0;
        while (dropped < buffer_.size() && buffer_.size() - dropped + needed > capacity_ * 3 / 4) {
            dropped += sizeof info + info_at(dropped).size;
        }
        modbus::erase_front(buffer_, dropped);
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

Trace::FrameInfo Trace::info_at(std::size_t offset) const {
    FrameInfo info;
    std::memcpy(&info, &buffer_[offset], sizeof info);
    return info;
}

} // namespace busbar::bus
