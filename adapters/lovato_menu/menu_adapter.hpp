#pragma once

#include <optional>

#include "common/clock.hpp"
#include "common/lovato_adapter.hpp"
#include "lovato_menu/menu_parameter_store.hpp"

namespace busbar::lovato_menu {

/// What the RGK and the 8BGA share: parameters, log and clock, and the wait after a command that
/// gets no reply. The profile has the options `temperature_unit` and `word_order`. A command whose
/// name ends in `reboot` restarts the device. The Asio thread only.
class MenuAdapter : public adapters::LovatoAdapter {
public:
    MenuAdapter(const profile::ProfilePtr& profile, std::shared_ptr<MenuParameterStore> parameters,
                adapters::ClockWrites clock_writes);

    Task<device::Identity> identify(device::Session& session) override;
    bool holds_secret(const modbus::Block& block) const override;
    Task<device::LogUpdate> follow_log(device::Session& session, Json mark) override;

protected:
    std::vector<device::Procedure> procedures() override;
    void complete_description(Description& description) const override;

    /// Sends one of the profile's restart commands, and waits until the device is back.
    virtual Task<> restart(device::Session& session, std::string command);

private:
    Task<Json> write_and_wait(std::string command, device::Session& session, Json arguments);

    std::shared_ptr<MenuParameterStore> parameters_;
    adapters::ClockWrites clock_writes_;
    bool log_unread_ = true; ///< Since the device came online.
};

/// The device's option `word_order`; none if it is `unknown`.
std::optional<adapters::WordOrder> word_order_of(const profile::Profile& profile);

} // namespace busbar::lovato_menu
