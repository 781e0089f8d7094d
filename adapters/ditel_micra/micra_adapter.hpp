#pragma once

#include "profile/profile_adapter.hpp"

namespace busbar::ditel_micra {

/// A MICRA-E panel meter. The Asio thread only.
class MicraAdapter final : public profile::ProfileAdapter {
public:
    /// `unit` replaces the volts or amperes of the input type.
    MicraAdapter(profile::ProfilePtr profile, std::optional<std::string> unit);

    /// The settings of the meter give the unit and the decimals.
    bool description_is_provisional() const override { return rescales().empty(); }
    Task<device::Identity> identify(device::Session& session) override;

private:
    void derive(profile::Readout& readout) override;
    std::vector<device::Procedure> procedures() override;
    void complete_description(Description& description) const override;

    void follow_settings(bool ammeter, std::int64_t decimals);
    Task<Json> set_setpoint(device::Session& session, Json arguments);

    std::optional<std::string> unit_;
};

} // namespace busbar::ditel_micra
