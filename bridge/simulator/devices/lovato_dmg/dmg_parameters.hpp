#pragma once

#include <map>
#include <optional>

#include "common/parameters/parameter_table.hpp"

namespace busbar::simulator {

/// A simulated DMG's setup memory. What is written and not saved is lost at a reboot.
class DmgParameters {
public:
    DmgParameters(const adapters::ParameterTable& table, adapters::WordOrder order)
        : table_(table), order_(order) {}

    /// None unless the block is exactly one parameter.
    std::optional<modbus::Words> read(modbus::Block block) const;
    /// False unless the block is exactly one parameter. A value outside the parameter's range gets
    /// an exception reply.
    bool write(modbus::Block block, const modbus::Words& values);

    /// Whether the CT and VT allow more than 5 MW a phase.
    bool needs_coarse_powers() const;

    void save() { saved_ = working_; }
    void reboot() { working_ = saved_; }
    void load_defaults() { working_ = saved_ = {}; }
    void store_backup() { backup_ = working_; }
    void load_backup() { working_ = saved_ = backup_; }

private:
    /// Holds only the parameters that were written.
    using ValuesByAddress = std::map<std::uint16_t, adapters::RawValue>;

    const adapters::Parameter* find(modbus::Block block) const;
    const adapters::RawValue& value(const adapters::Parameter& parameter) const;
    double number(std::string_view code) const;

    const adapters::ParameterTable& table_;
    adapters::WordOrder order_;
    ValuesByAddress working_;
    ValuesByAddress saved_;
    ValuesByAddress backup_;
};

} // namespace busbar::simulator
