#pragma once

#include "lovato_dcrj/dcrj_id.hpp"
#include "lovato_dcrj/dcrj_parameter_store.hpp"
#include "profile/profile_adapter.hpp"

namespace busbar::lovato_dcrj {

/// A DCRJ power factor controller. The Asio thread only.
class DcrjAdapter final : public profile::ProfileAdapter {
public:
    explicit DcrjAdapter(const profile::ProfilePtr& profile);

    Task<device::Identity> identify(device::Session& session) override;
    std::vector<modbus::Pdu> plan(std::size_t group, bool ascii) const override;
    Task<device::LogUpdate> follow_log(device::Session& session, Json mark) override;

private:
    Task<profile::Readout> read(device::Session& session, std::size_t group) override;
    void derive(profile::Readout& readout) override;
    std::vector<device::Procedure> procedures() override;
    void complete_description(Description& description) const override;

    bool needs_status(std::size_t group) const;
    Task<> refresh_id(device::Session& session);
    Task<Json> switch_step(device::Session& session, Json arguments);
    Task<Json> set_cos_phi_setpoint(device::Session& session, Json arguments);
    Task<Json> expire_id_after(device::Session& session, Task<Json> job);

    std::shared_ptr<DcrjParameterStore> parameters_;
    DcrjId id_;
    Instant id_due_;
    std::uint8_t status_ = 0; ///< From function 07.
};

} // namespace busbar::lovato_dcrj
