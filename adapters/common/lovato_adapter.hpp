#pragma once

#include "common/lovato_id.hpp"
#include "profile/profile_adapter.hpp"

namespace busbar::adapters {

/// What the DMG, the RGK and the 8BGA share: function 17 gives the model and the firmware, and
/// function 07 completes the group `diagnostics`. The Asio thread only.
class LovatoAdapter : public profile::ProfileAdapter {
public:
    using ProfileAdapter::ProfileAdapter;

    bool description_is_provisional() const override;
    Task<device::Identity> identify(device::Session& session) override;
    std::vector<modbus::Pdu> plan(std::size_t group, bool ascii) const override;

protected:
    Task<profile::Readout> read(device::Session& session, std::size_t group) override;
    /// Fills the group `diagnostics` from the answer to function 07.
    virtual void derive_diagnostics(profile::Readout& readout, std::uint8_t status) const;

private:
    bool is_diagnostics(std::size_t group) const;
    Task<profile::Readout> read_diagnostics(device::Session& session, std::size_t group);
    Task<device::Identity> identify_without_type_code(device::Session& session);

    bool knows_firmware_ = false;
};

} // namespace busbar::adapters
