#include "bus/replies/misfit.hpp"

#include <vector>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::bus {

std::string describe_wrong_header(const modbus::DecodedFrame& reply, modbus::FrameHeader sent,
                                  modbus::ByteView request) {
    std::vector<std::string> flaws;
    if (reply.header.transaction_id != sent.transaction_id) {
        flaws.push_back(fmt::format("the wrong transaction id {}", reply.header.transaction_id));
    }
    if (reply.header.unit_id != sent.unit_id) {
        flaws.push_back(fmt::format("the wrong unit id {}", reply.header.unit_id));
    }
    if (reply.wrong_length) {
        flaws.emplace_back("a wrong length field");
    }
    if (flaws.empty() || !modbus::answers(reply.pdu, request)) {
        return {};
    }
    return fmt::format("the reply to unit id {} has {}; if every reply has, set `lenient: true` on "
                       "the bus",
                       sent.unit_id, text::join(flaws));
}

std::string describe_wrong_size(modbus::ByteView reply, std::uint8_t unit_id,
                                modbus::ByteView request) {
    const std::optional<std::size_t> size = modbus::reply_size(request);
    if (!size || reply.size() < 2 || reply.size() == *size || reply[0] != request[0] ||
        modbus::reply_shape(reply[0]) != modbus::ReplyShape::counted) {
        return {};
    }
    return fmt::format("the reply of unit id {} is too {}: its length is {} bytes of data where {} "
                       "were asked for, so the registers cannot be told apart; ask the maker for "
                       "newer firmware",
                       unit_id, reply.size() > *size ? "long" : "short", reply.size() - 2,
                       *size - 2);
}

} // namespace busbar::bus
