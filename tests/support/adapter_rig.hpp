#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "device/adapter.hpp"
#include "simulator/core/simulated_device.hpp"
#include "yaml/node.hpp"

namespace busbar::adapters {
class Catalogue;
}

/// Runs an adapter against a device, on virtual time and with no bus. Most tests need no C++ for
/// that: see tests/adapters/README.md.
namespace busbar::test {

/// The built-in models, loaded once.
const adapters::Catalogue& catalogue();

/// `04 00 05 00 02`; blanks do not count.
modbus::Bytes from_hex(std::string_view text);

/// In hex, as text::hex writes it.
struct ScriptedExchange {
    std::string request;
    std::optional<std::string> reply; ///< Empty for silence; none if the line gives none.
};

/// `REQUEST`, or `REQUEST -> REPLY`, where the reply may be `echo` or `silence`.
ScriptedExchange parse_exchange(std::string_view line);

/// A simulated device. `options` are the simulator's: `records=10`.
std::unique_ptr<simulator::SimulatedDevice> simulated(const std::string& model,
                                                      std::string_view options = {});

/// See image_device.hpp.
std::unique_ptr<simulator::SimulatedDevice> image_device(const Json& image);
/// The path is relative to tests/.
Json load_json(const std::string& path);

/// One request as it went out. Frames are PDUs in hex, without unit id or checksum.
struct SentFrame {
    std::string request;
    std::string reply; ///< Empty if none came.
    bool write = false;
    bool repeatable = false;
    bool secret = false;
    bool resent = false; ///< The bus's own retry of the frame before.
};

class AdapterRig final : public device::Session {
public:
    enum class Loss { request, reply };

    /// What `wall_clock` says before any time has passed.
    static constexpr std::string_view start_time = "2026-03-14T15:09:26";

    /// `options` is the device's map in the config. A null device answers only from the script.
    AdapterRig(const std::string& model, std::unique_ptr<simulator::SimulatedDevice> simulation,
               const yaml::Node& options = {});
    AdapterRig(std::unique_ptr<device::Adapter> adapter,
               std::unique_ptr<simulator::SimulatedDevice> simulation);

    // Each of these runs to its end, and throws what the adapter throws. All but `identify` and
    // `await` identify the device first if that was not done yet, and record no frames for that.
    device::Identity identify();
    /// `{point: value}`
    Json read(const std::string& group);
    /// Checks the arguments as the service does. The result has its rows, as a job's has.
    Json run(const std::string& command, const Json& arguments = Json::object());
    /// Keeps the mark for the next call.
    device::LogUpdate follow_log();
    /// Any other coroutine that takes this session.
    void await(const std::function<Task<>()>& task);

    /// The next exchanges must be these, and are answered from here instead of by the device:
    /// `04 00 05 00 02 -> 04 04 00 00 CC 60`, `06 2F FF 00 01 -> echo`, `07 -> silence`.
    /// Another request throws std::logic_error.
    void script(const std::vector<std::string>& exchanges);
    bool script_finished() const { return script_.empty(); }
    /// Loses the nth frame from now, counting from 0, and `count` - 1 more after it. The bus
    /// sends a repeatable request three times before it gives up.
    void lose(Loss loss, std::size_t nth, std::size_t count = 1);
    /// The nth call of `step` from now, counting from 0, throws as for a cancelled job.
    void cancel_at(std::size_t nth) { steps_until_cancel_ = nth; }
    /// Runs `action` before the nth request from now, counting from 0, while its sender waits.
    void interrupt(std::size_t nth, std::function<void()> action);
    /// Removes the planned losses and the planned cancellation.
    void clear_faults();
    void wait(Duration duration) { now_ += duration; }
    void set_ascii(bool ascii) { ascii_ = ascii; }
    /// Asks the device directly, as another master would. Empty for silence.
    std::string ask(std::string_view request);

    device::Adapter& adapter() { return *adapter_; }
    simulator::SimulatedDevice& simulated_device() { return *device_; }

    // What the last `identify`, `read`, `run` or `follow_log` did.
    const std::vector<SentFrame>& frames() const { return frames_; }
    std::vector<std::string> requests() const;
    std::vector<std::string> writes() const;
    const std::vector<std::string>& steps() const { return steps_; }
    const Json::Array& rows() const { return rows_; }

    std::map<std::string, Json>& notes() { return notes_; }

    using Session::read;
    Task<modbus::Reply> exchange(modbus::Request request) override;
    Task<> pause(Duration duration) override;
    void step(std::string what, std::int64_t done, std::int64_t total) override;
    Task<> add_row(Json row) override;
    std::string device_name() const override { return "device"; }
    Instant now() const override { return now_; }
    DeviceTime wall_clock() const override;
    bool ascii() const override { return ascii_; }
    Task<Json> recall(std::string key) override;
    Task<> remember(std::string key, Json value) override;

private:
    void begin();
    void forget_last();
    std::optional<modbus::Pdu> transmit(const modbus::Pdu& request);
    std::optional<modbus::Pdu> answer(const modbus::Pdu& request);

    std::unique_ptr<device::Adapter> adapter_;
    std::unique_ptr<simulator::SimulatedDevice> device_;
    bool identified_ = false;
    bool ascii_ = false;
    Instant now_;
    Json log_mark_;

    std::deque<std::string> script_;
    std::size_t sent_ = 0;
    std::map<std::size_t, Loss> losses_;
    std::optional<std::size_t> steps_until_cancel_;
    std::map<std::size_t, std::function<void()>> interruptions_;

    std::vector<SentFrame> frames_;
    std::vector<std::string> steps_;
    Json::Array rows_;
    std::map<std::string, Json> notes_;
};

} // namespace busbar::test
