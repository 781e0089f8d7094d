#pragma once

#include <array>
#include <cstdint>
#include <map>

#include "modbus/exchange.hpp"

namespace busbar::simulator {

/// Whether the block holds that address. A block may wrap past FFFFH.
constexpr bool covers(const modbus::Block& block, int address) {
    return static_cast<std::uint16_t>(address - block.address) < block.count;
}

/// The four tables of a device, all 0 at first. Only the pages that were written use memory, so
/// that thousands of devices can be simulated.
class RegisterFile {
public:
    modbus::Words read(modbus::Block block) const;
    void write(modbus::Table table, std::uint16_t address, const modbus::Words& values);

private:
    static constexpr std::uint32_t page_size = 64;
    using Page = std::array<std::uint16_t, page_size>;

    static std::uint32_t page_of(modbus::Table table, std::uint16_t address);

    std::map<std::uint32_t, Page> pages_;
};

} // namespace busbar::simulator
