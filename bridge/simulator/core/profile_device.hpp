#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "model/value.hpp"
#include "simulator/core/real_time_clock.hpp"
#include "simulator/core/simulated_device.hpp"
#include "simulator/plant/plant_model.hpp"

namespace busbar::profile {
struct Profile;
}

namespace busbar::simulator {

enum class ExceptionCode : std::uint8_t {
    illegal_function = 1,
    illegal_address = 2,
    illegal_value = 3,
    device_failure = 4,
    busy = 6,
};

/// Ends the current request with this exception reply.
[[noreturn]] void throw_exception(ExceptionCode exception);

/// The details of a family's protocol that its profile does not describe.
struct ProtocolRules {
    std::vector<std::uint8_t> functions{1, 2, 3, 4, 5, 6, 15, 16};
    /// Functions 03, 04, 06 and 16 all reach the same registers, as on every Lovato device.
    bool one_register_table = false;
    ExceptionCode unlisted_address = ExceptionCode::illegal_address;
    ExceptionCode too_many_registers = ExceptionCode::illegal_address;
};

/// A device with a profile's register map. An unknown function, a read that is too long and an
/// unlisted address get exception replies. A family adds its behaviour by overriding the virtual
/// functions. Addresses are wire addresses. A point's getter is called only when a read covers the
/// point. One thread only.
class ProfileDevice : public SimulatedDevice {
public:
    ProfileDevice(std::shared_ptr<const profile::Profile> profile, ProtocolRules rules);
    ~ProfileDevice() override;

    std::optional<modbus::Pdu> answer(const modbus::Pdu& request, Instant now) final;

    bool has(std::string_view point) const;
    /// Encodes and stores a value, and removes the point's getter. Does nothing if this model lacks
    /// the point.
    void set(std::string_view point, const Value& value);
    /// The current value of the point. Null if this model lacks the point.
    Value get(std::string_view point);

    /// The stored registers, whether or not the profile lists them. A register that was never set
    /// is 0.
    std::uint16_t word(std::uint16_t address) const;
    modbus::Words words(std::uint16_t address, std::uint16_t count) const;
    void set_word(std::uint16_t address, std::uint16_t value);
    void set_words(std::uint16_t address, const modbus::Words& values);

protected:
    /// Lets reads reach registers that the profile does not list: parameters, logs.
    void make_readable(std::uint16_t address, std::uint16_t count);
    /// Binds every point whose name is `prefix` followed by a name that the plant model provides,
    /// and advances the model with the device. If several models provide a name, the first is used.
    void attach(PlantModel& model, std::string prefix = {});
    /// Binds one point to a getter, which overrides the plant models. Does nothing if the device
    /// lacks the point.
    void bind(std::string_view point, ValueGetter getter);

    /// Sends no reply to the current request, or to any request during `duration`. This simulates a
    /// reboot.
    void stop_answering(Duration duration = {});

    const profile::Profile& profile() const;
    /// Provides the point `clock`, if the profile has it in registers.
    RealTimeClock& clock() { return clock_; }
    /// How long the device has been simulated, at the time of the current request.
    Duration age() const { return age_; }

    /// Called before each request, after the clock and the plant models have advanced.
    virtual void advance(Duration /*elapsed*/) {}
    /// Functions 01-04, after the length was checked. The default rejects an unlisted address, and
    /// returns the stored words with the current values of the bound points.
    virtual modbus::Words read(modbus::Block block);
    /// Functions 05, 06, 15 and 16. The default stores what is written to a writable point, accepts
    /// the profile's single-write commands, and rejects any other address.
    virtual void write(modbus::Block block, const modbus::Words& values);
    /// Function 23. The default calls `write`, then `read`.
    virtual modbus::Words write_and_read(modbus::Block written, const modbus::Words& values,
                                         modbus::Block wanted);
    /// Function 07.
    virtual std::uint8_t status() { return 0; }
    /// Function 17: every byte after the function code, the byte count too.
    virtual modbus::Bytes identity() { return {}; }

private:
    struct Impl;

    modbus::Pdu serve(const modbus::Pdu& request);

    std::unique_ptr<Impl> impl_;
    RealTimeClock clock_;
    Duration age_{};
};

} // namespace busbar::simulator
