#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bus/arbiter.hpp"
#include "modbus/framing.hpp"

namespace busbar::test {

inline const std::string rtu = "rtu:///dev/ttyS0";
inline const std::string ascii = "ascii:///dev/ttyS0";
inline const std::string tcp = "tcp://gateway";
inline const std::string rtu_over_tcp = "rtu+tcp://gateway";

/// An arbiter on a simulated bus whose clock jumps from one event to the next. Times count from the
/// start.
class VirtualBus {
public:
    struct SentFrame {
        Duration at;
        modbus::FrameHeader header;
        modbus::Pdu pdu;
        modbus::Bytes frame;
    };

    struct ExchangeResult {
        modbus::Reply reply;
        std::optional<Duration> at;
    };

    static constexpr Duration turnaround = std::chrono::milliseconds(5);

    /// At 9600 8N1, with a timeout of 300 ms unless `adjust` changes that.
    explicit VirtualBus(const std::string& url = rtu,
                        const std::function<void(bus::Settings&)>& adjust = {});
    ~VirtualBus();

    bus::Arbiter& arbiter();
    Duration now() const;
    static Instant instant(Duration time);

    /// `run` fills in the result.
    const ExchangeResult& submit(std::uint8_t unit_id, modbus::Request request,
                                 bus::Scheduling scheduling = {});
    /// Submits the request again as soon as it has an outcome, until `run` ends.
    void saturate(std::uint8_t unit_id, modbus::Request request, bus::Scheduling scheduling = {});
    void stop();
    void after(Duration delay, std::function<void()> action);
    void run(Duration length = std::chrono::seconds(10));

    /// The reply of a working device, in which each register holds its own address.
    modbus::Bytes reply_to(const SentFrame& request) const;
    modbus::Bytes frame(modbus::FrameHeader header, const modbus::Pdu& pdu) const;
    /// Sends bytes at the speed of the wire, starting `delay` after the end of the last request.
    void transmit(const modbus::Bytes& bytes, Duration delay = turnaround);
    /// Delivers all the bytes at once, `delay` from now.
    void deliver(const modbus::Bytes& bytes, Duration delay);
    void lose_link();
    std::int64_t errors(const std::string& kind);
    /// The trace, for a failed test's message.
    std::string transcript();

    /// Called for each request. By default, every device answers.
    std::function<void(const SentFrame&)> on_request;
    std::vector<SentFrame> sent;
    bool reachable = true;
    int open_count = 0;
    Duration opened_at{};
    int aborts = 0;
    std::optional<Duration> stopped_at;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

modbus::Request read_of(std::uint16_t address, std::uint16_t count = 1);
modbus::Request write_of(std::uint16_t address, std::uint16_t value);
/// The first register of an answer; none if the read failed.
std::optional<int> value_of(const VirtualBus::ExchangeResult& result);

} // namespace busbar::test
