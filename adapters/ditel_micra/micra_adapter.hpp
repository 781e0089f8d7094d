#pragma once

#include "ditel_micra/micra_parameter_store.hpp"
#include "profile/profile_adapter.hpp"

namespace busbar::ditel_micra {

/// The Asio thread only.
class MicraAdapter final : public profile::ProfileAdapter {
public:
    /// Adds the commands that are code to a profile's description.
    static void describe(const profile::Profile& profile, Description& description);

    /// `unit` replaces the volts or amperes of the input type.
    MicraAdapter(profile::ProfilePtr profile, std::optional<std::string> unit);

    Task<device::Identity> identify(device::Session& session) override;
    Task<Json> execute(device::Session& session, std::string command, Json arguments) override;
    void check(const std::string& command, const Json& arguments) const override;
    Json masked(const std::string& command, const Json& arguments) const override;

private:
    void derive(profile::Readout& readout) override;
    void follow_settings(bool ammeter, std::int64_t decimals);
    Task<Json> set_setpoint(device::Session& session, Json arguments);
    Task<Json> run_parameter_command(device::Session& session, std::string command, Json arguments);

    std::optional<std::string> unit_;
    MicraParameterStore parameters_;
};

} // namespace busbar::ditel_micra
