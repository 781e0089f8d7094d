#pragma once

#include <cstdint>
#include <optional>

#include "modbus/exchange.hpp"
#include "model/time.hpp"

namespace busbar::simulator {

/// The simulated DMG900's event ring. Its pointer counts from 1, and its counter goes past 100.
class DmgEvents {
public:
    struct EventCode {
        std::uint16_t event_class;
        std::uint16_t type;
    };

    static constexpr EventCode power_on{0, 0};
    static constexpr EventCode reboot{0, 2};
    static constexpr EventCode highest{1, 0};
    static constexpr EventCode tariff_change{6, 0};
    static constexpr EventCode parameters_menu{7, 0};
    static constexpr std::uint16_t command_class = 8;
    static constexpr EventCode dip_begin{12, 14};
    static constexpr EventCode dip_end{12, 15};

    void add(DeviceTime time, EventCode kind, std::uint16_t number = 0, std::uint32_t measure = 0);
    void clear() { *this = {}; }

    /// None unless the block lies in the log's registers.
    std::optional<modbus::Words> read(modbus::Block block) const;

private:
    modbus::Words ring_; ///< Grows to 100 slots.
    std::uint16_t pointer_ = 0;
    std::uint16_t counter_ = 0;
};

} // namespace busbar::simulator
