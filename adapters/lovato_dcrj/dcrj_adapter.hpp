#pragma once

#include "lovato_dcrj/dcrj_id.hpp"
#include "lovato_dcrj/dcrj_parameter_store.hpp"
#include "profile/profile_adapter.hpp"

namespace busbar::lovato_dcrj {

/// The Asio thread only.
class DcrjAdapter final : public profile::ProfileAdapter {
public:
    /// Adds the commands that are code to a profile's description.
    static void describe(const profile::Profile& profile, Description& description);

    explicit DcrjAdapter(profile::ProfilePtr profile);

    Task<device::Identity> identify(device::Session& session) override;
    Task<> read_group(device::Session& session, std::size_t group,
                      std::vector<Value>& values) override;
    std::vector<modbus::Pdu> plan(std::size_t group, bool ascii) const override;
    Task<Json> execute(device::Session& session, std::string command, Json arguments) override;
    void check(const std::string& command, const Json& arguments) const override;
    Task<device::LogUpdate> follow_log(device::Session& session, Json mark) override;

private:
    void derive(profile::Readout& readout) override;
    bool needs_status(std::size_t group) const;
    Task<> refresh_id(device::Session& session);
    Task<Json> switch_step(device::Session& session, Json arguments);
    Task<Json> set_cos_phi_setpoint(device::Session& session, Json arguments);
    Task<Json> run_parameter_command(device::Session& session, std::string command, Json arguments);

    std::string model_;
    DcrjParameterStore parameters_;
    DcrjId id_;
    Instant id_due_;
    std::uint8_t status_ = 0; ///< From function 07.
};

} // namespace busbar::lovato_dcrj
