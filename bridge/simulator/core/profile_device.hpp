#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "modbus/pdu.hpp"
#include "profile/profile.hpp"
#include "simulator/core/real_time_clock.hpp"
#include "simulator/core/simulated_device.hpp"
#include "simulator/plant/plant_model.hpp"

namespace busbar::simulator {

/// Ends the current request with this exception reply.
[[noreturn]] void throw_exception(std::uint8_t exception);
/// Ends the current request with exception 03 unless its value is valid.
void require_valid(bool valid);
/// The same for a range. Returns the value.
std::uint16_t require_range(std::uint16_t value, int min, int max);

/// The details of a family's protocol that its profile does not describe.
struct ProtocolRules {
    std::vector<std::uint8_t> functions{1, 2, 3, 4, 5, 6, 15, 16};
    /// Functions 03, 04, 06 and 16 all reach the same registers, as on every Lovato device.
    bool one_register_table = false;
    std::uint8_t unlisted_address = modbus::exception::illegal_address;
    std::uint8_t too_many_registers = modbus::exception::illegal_address;
};

/// A device with a profile's register map. An unknown function, a read that is too long and an
/// unlisted address get exception replies. A family adds its behaviour by overriding the virtual
/// functions. Addresses are wire addresses. A point's getter is called only when a read covers the
/// point. One thread only.
class ProfileDevice : public SimulatedDevice {
public:
    ProfileDevice(profile::ProfilePtr profile, ProtocolRules rules)
        : profile_(std::move(profile)), rules_(std::move(rules)) {}

    /// `serial_number`, `firmware` and `counters`.
    void personalise(DeviceOptions& options) override;
    std::optional<modbus::Pdu> answer(const modbus::Pdu& request, Instant now) final;

    bool has(std::string_view point) const { return find(point) != nullptr; }
    /// Encodes and stores a value, and removes the point's getter. Does nothing if this model lacks
    /// the point.
    void set(std::string_view point, const Value& value);

protected:
    /// The value in the point's stored registers. Null if this model lacks the point.
    Value get(std::string_view point) const;

    /// The stored registers, whether or not the profile lists them. A register that was never set
    /// is 0.
    std::uint16_t word(std::uint16_t address) const { return words(address, 1).front(); }
    modbus::Words words(std::uint16_t address, std::uint16_t count) const;
    void set_word(std::uint16_t address, std::uint16_t value) { set_words(address, {value}); }
    void set_words(std::uint16_t address, const modbus::Words& values);

    /// Sets a text or a number, if the device has the point and the option is given.
    void set_from_option(std::string_view point, DeviceOptions& options, const std::string& key);
    /// Makes the device say that it has each command and each flag that its profile lists.
    void offer_everything();
    /// Lets reads reach registers that the profile does not list: parameters, logs.
    void make_readable(std::uint16_t address, std::uint16_t count);
    /// Binds every point that the plant model provides, and advances the model with the device.
    /// Call it in the constructor.
    void attach(PlantModel& plant) { plant_ = &plant; }
    /// Binds one point to a getter, which overrides the plant model. Does nothing if the device
    /// lacks the point.
    void bind(std::string_view point, ValueGetter getter);
    /// Also serves a point of another profile, which must outlive the device. Call it in the
    /// constructor.
    void add_point(const profile::Point& point, ValueGetter getter);

    /// Sends no reply to the current request, or to any request during `duration`. This simulates a
    /// reboot.
    void stop_answering(Duration duration = {}) { silent_until_ = age_ + duration; }

    const profile::Profile& profile() const { return *profile_; }
    /// Provides the point `clock`, if the profile has it in registers.
    RealTimeClock& clock() { return clock_; }
    /// How long the device has been simulated, at the time of the current request.
    Duration age() const { return age_; }

    /// Called before each request, after the clock and the plant model have advanced.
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
    struct BoundPoint {
        const profile::Point* point = nullptr;
        ValueGetter getter; ///< Empty for a clock.
    };

    /// A read that passed the address check, and the points to refresh when it is repeated.
    struct CachedRead {
        modbus::Block block;
        std::vector<BoundPoint> points;
    };

    ValueGetter getter_of(const profile::Point& point) const;
    void start_counter_at(const profile::Point& counter, std::int64_t start);
    modbus::Pdu serve(const modbus::Pdu& request);
    const CachedRead& check_read(modbus::Block block);
    std::vector<BoundPoint> bound_points(modbus::Block block) const;
    void overlay(modbus::Block block, modbus::Words& values, const BoundPoint& bound) const;
    void encode(const profile::Point& point, const Value& value,
                std::span<std::uint16_t> words) const;
    bool holds(modbus::Block block, modbus::Table table, int address) const;
    const profile::Point* find(std::string_view name) const;

    std::uint32_t key_of(modbus::Table table, int address) const;
    modbus::Words load(modbus::Block block) const;
    void store(modbus::Table table, std::uint16_t address, const modbus::Words& values);

    profile::ProfilePtr profile_;
    ProtocolRules rules_;
    /// Only the registers that were written, so that thousands of devices can be simulated.
    std::unordered_map<std::uint32_t, std::uint16_t> registers_;
    PlantModel* plant_ = nullptr;
    std::map<const profile::Point*, ValueGetter> getters_; ///< Empty for a point that was `set`.
    std::vector<BoundPoint> extra_points_;
    std::vector<modbus::Block> extra_readable_;
    std::vector<CachedRead> cached_reads_;
    std::optional<Instant> last_request_;
    std::optional<Duration> silent_until_; ///< Compared with `age()`.
    RealTimeClock clock_;
    Duration age_{};
};

} // namespace busbar::simulator
