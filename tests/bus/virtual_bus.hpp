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

/// An arbiter on a line whose clock jumps from one event to the next. Times count from the start.
class VirtualLine {
public:
    struct Sent {
        Duration at;
        modbus::Address address;
        modbus::Pdu pdu;
        modbus::Bytes frame;
    };

    struct Result {
        modbus::Reply reply;
        std::optional<Duration> at;
    };

    static constexpr Duration turnaround = std::chrono::milliseconds(5);

    /// At 9600 8N1, with a timeout of 300 ms unless `adjust` changes that.
    explicit VirtualLine(const std::string& url = rtu,
                         const std::function<void(bus::Settings&)>& adjust = {});
    ~VirtualLine();

    bus::Arbiter& arbiter();
    Duration now() const;
    static Instant instant(Duration time);

    /// Filled in by `run`.
    const Result& ask(std::uint8_t unit, modbus::Request request, bus::Scheduling turn = {});
    /// Asks again as soon as it has its outcome, until `run` ends.
    void saturate(std::uint8_t unit, modbus::Request request, bus::Scheduling turn = {});
    void stop();
    void after(Duration delay, std::function<void()> action);
    void run(Duration length = std::chrono::seconds(10));

    /// What a healthy unit would send: each register holds its own address.
    modbus::Bytes reply_to(const Sent& request) const;
    modbus::Bytes frame(modbus::Address address, const modbus::Pdu& pdu) const;
    /// Starts `delay` after the last request has left, and takes the wire's time.
    void transmit(const modbus::Bytes& bytes, Duration delay = turnaround);
    /// All at once, `delay` from now.
    void deliver(const modbus::Bytes& bytes, Duration delay);
    void lose_link();
    std::int64_t errors(const std::string& kind);
    /// The trace, for a failed test's message.
    std::string transcript();

    /// Called for each request; by default every unit answers.
    std::function<void(const Sent&)> units;
    std::vector<Sent> sent;
    bool reachable = true;
    int openings = 0;
    int aborts = 0;
    std::optional<Duration> stopped_at;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

modbus::Request read_of(std::uint16_t address, std::uint16_t count = 1);
modbus::Request write_of(std::uint16_t address, std::uint16_t value);
/// The first register of an answer; none if the read failed.
std::optional<int> value_of(const VirtualLine::Result& result);

} // namespace busbar::test
