#include "simulator/core/register_file.hpp"

namespace busbar::simulator {

modbus::Words RegisterFile::read(modbus::Block block) const {
    modbus::Words values(block.count);
    auto page = pages_.end();
    std::uint16_t address = block.address;
    for (auto& value : values) {
        if (address == block.address || address % page_size == 0) {
            page = pages_.find(page_of(block.table, address));
        }
        value = page == pages_.end() ? std::uint16_t{0} : page->second.at(address % page_size);
        ++address;
    }
    return values;
}

void RegisterFile::write(modbus::Table table, std::uint16_t address, const modbus::Words& values) {
    for (const auto value : values) {
        pages_[page_of(table, address)].at(address % page_size) = value;
        ++address;
    }
}

std::uint32_t RegisterFile::page_of(modbus::Table table, std::uint16_t address) {
    return ((static_cast<std::uint32_t>(table) << 16U) | address) / page_size;
}

} // namespace busbar::simulator
