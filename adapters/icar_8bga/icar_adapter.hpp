#pragma once

#include "lovato_menu/menu_adapter.hpp"

namespace busbar::icar_8bga {

/// The 8BGA power factor controller. The Asio thread only.
class IcarAdapter final : public lovato_menu::MenuAdapter {
public:
    explicit IcarAdapter(const profile::ProfilePtr& profile);

    bool description_is_provisional() const override;
    Task<device::Identity> identify(device::Session& session) override;

private:
    Task<profile::Readout> read(device::Session& session, std::size_t group) override;
    void derive(profile::Readout& readout) override;
    Task<> restart(device::Session& session, std::string command) override;

    bool knows_wiring() const;
    Task<> find_wiring(device::Session& session);

    bool finds_wiring_; ///< The config does not give `phases`.
};

} // namespace busbar::icar_8bga
