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

enum class Exception : std::uint8_t {
    illegal_function = 1,
    illegal_address = 2,
    illegal_value = 3,
    device_failure = 4,
    busy = 6,
};

/// Ends the request in hand with that exception reply.
[[noreturn]] void refuse(Exception exception);

/// What a family's protocol does that its profile does not say.
struct Dialect {
    std::vector<std::uint8_t> functions{1, 2, 3, 4, 5, 6, 15, 16};
    /// Functions 03, 04, 06 and 16 all reach the same registers, as on every Lovato unit.
    bool one_register_table = false;
    Exception unlisted_address = Exception::illegal_address;
    Exception too_many_registers = Exception::illegal_address;
};

/// A unit with a profile's register map. It refuses an unknown function, an over-long read and an
/// unlisted address; a family adds its behaviour through the hooks. Addresses are wire addresses.
/// Values are pulled from their feeds only when a read covers them. One thread only.
class ProfileDevice : public SimulatedDevice {
public:
    ProfileDevice(std::shared_ptr<const profile::Profile> profile, Dialect dialect);
    ~ProfileDevice() override;

    std::optional<modbus::Pdu> answer(const modbus::Pdu& request, Instant now) final;

    bool has(std::string_view point) const;
    /// Stores a value through the profile's codec, and cuts the point off from its feed. Does
    /// nothing if this model lacks the point.
    void set(std::string_view point, const Value& value);
    /// What the point reads now; null if this model lacks it.
    Value get(std::string_view point);

    /// The stored registers, listed or not. One that was never set is 0.
    std::uint16_t word(std::uint16_t address) const;
    modbus::Words words(std::uint16_t address, std::uint16_t count) const;
    void set_word(std::uint16_t address, std::uint16_t value);
    void set_words(std::uint16_t address, const modbus::Words& values);

protected:
    /// Lets reads reach registers that the profile does not list: parameters, logs.
    void list(std::uint16_t address, std::uint16_t count);
    /// Feeds every point named `prefix` + a name that the source knows, and advances the source
    /// with the unit. The first source that knows a name wins.
    void attach(PlantModel& source, std::string prefix = {});
    /// Feeds one point, in place of any source. Does nothing if this model lacks it.
    void bind(std::string_view point, ValueGetter feed);

    /// The request in hand gets no reply, nor does any other for that long: a reboot.
    void fall_silent(Duration duration = {});

    const profile::Profile& profile() const;
    /// Feeds the point `clock`, if the profile has it in registers.
    RealTimeClock& clock() { return clock_; }
    /// How long the unit has been simulated, as of the request in hand.
    Duration age() const { return age_; }

    /// Before each request, once the clock and the sources have moved on.
    virtual void advance(Duration /*elapsed*/) {}
    /// Functions 01-04, with the length checked. As it stands: refuses an unlisted address, and
    /// gives the stored words with their feeds' present values.
    virtual modbus::Words read(modbus::Block block);
    /// Functions 05, 06, 15 and 16. As it stands: stores what is written to a writable point,
    /// accepts the profile's one-write commands, and refuses any other address.
    virtual void write(modbus::Block block, const modbus::Words& values);
    /// Function 23. As it stands: `write`, then `read`.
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
