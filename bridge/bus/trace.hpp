#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bus/fault.hpp"
#include "bus/report.hpp"
#include "modbus/endpoint.hpp"
#include "modbus/pdu.hpp"

namespace busbar::bus {

/// The last frames of a bus, and the last failed exchanges of each unit. A bridge may have
/// thousands of buses, so the frames are packed in one buffer, and are turned into text only on
/// request.
class Trace {
public:
    struct FrameInfo {
        Instant time;
        std::uint8_t unit_id = 0;
        Fault fault = Fault::none;
        bool sent = false;
        bool secret = false;
        std::uint16_t size = 0; ///< Set by `add`.
    };

    explicit Trace(std::size_t capacity) : capacity_(capacity) {}

    void add(FrameInfo info, modbus::ByteView bytes);
    /// Oldest first.
    std::vector<TracedFrame> frames(modbus::Framing framing, Instant now) const;

private:
    /// The offsets of a request, and of the frame that says how it failed.
    struct Failure {
        std::size_t request = 0;
        std::size_t outcome = 0;
        int newer_of_unit = 0;
    };

    void shrink_to(std::size_t size);
    std::vector<Failure> failures() const;
    std::vector<std::size_t> frames_to_spare(std::size_t bytes) const;
    FrameInfo info_at(std::size_t offset) const;
    std::size_t length_at(std::size_t offset) const {
        return sizeof(FrameInfo) + info_at(offset).size;
    }

    std::size_t capacity_;
    modbus::Bytes buffer_; ///< Each FrameInfo is followed by the frame's bytes.
};

} // namespace busbar::bus
