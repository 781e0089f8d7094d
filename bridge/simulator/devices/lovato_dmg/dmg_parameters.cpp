#include "simulator/devices/lovato_dmg/dmg_parameters.hpp"

#include <algorithm>
#include <numbers>

#include "simulator/core/profile_device.hpp"

namespace busbar::simulator {

using adapters::Parameter;

std::optional<modbus::Words> DmgParameters::read(modbus::Block block) const {
    const Parameter* parameter = find(block);
    if (parameter == nullptr) {
        return std::nullopt;
    }
    return to_words(*parameter, value(*parameter), order_);
}

bool DmgParameters::write(modbus::Block block, const modbus::Words& values) {
    const Parameter* parameter = find(block);
    if (parameter == nullptr) {
        return false;
    }
    const auto raw = from_words(*parameter, values, order_);
    require_valid(parameter->type == adapters::ParameterType::text || parameter->allows(raw.count));
    working_[parameter->address] = raw;
    return true;
}

bool DmgParameters::needs_coarse_powers() const {
    const double line_voltage = number("P01.04") != 0 ? number("P01.05") : 690;
    return number("P01.01") * line_voltage / std::numbers::sqrt3 > 5e6;
}

const Parameter* DmgParameters::find(modbus::Block block) const {
    if (table_.empty() || block.address < table_.front().address) {
        return nullptr;
    }
    const auto found = std::ranges::find(table_, block.address, &Parameter::address);
    return found != table_.end() && found->words == block.count ? &*found : nullptr;
}

const adapters::RawValue& DmgParameters::value(const Parameter& parameter) const {
    const auto written = working_.find(parameter.address);
    return written == working_.end() ? parameter.initial : written->second;
}

double DmgParameters::number(std::string_view code) const {
    return static_cast<double>(value(*adapters::find_parameter(table_, code)).count);
}

} // namespace busbar::simulator
