#pragma once

#include "lovato_menu/menu_adapter.hpp"

namespace busbar::icar_8bga {

/// The 8BGA power factor controller. The Asio thread only.
class IcarAdapter final : public lovato_menu::MenuAdapter {
public:
    explicit IcarAdapter(const profile::ProfilePtr& profile);

private:
    Task<> restart(device::Session& session, std::string command) override;
};

} // namespace busbar::icar_8bga
