#pragma once

#include "lovato_dmg/power_scale.hpp"
#include "profile/profile_adapter.hpp"

namespace busbar::lovato_dmg {

/// Adds the procedures, parameters and event log that a model and its firmware have.
void describe_procedures(const profile::Profile& profile, Description& description);

/// A DMG meter, or the datalogger of a DMED310T2 or DMECD. The Asio thread only.
class DmgAdapter final : public profile::ProfileAdapter {
public:
    using ProfileAdapter::ProfileAdapter;

    Task<device::Identity> identify(device::Session& session) override;
    Task<> read_group(device::Session& session, std::size_t group,
                      std::vector<Value>& values) override;
    std::vector<modbus::Pdu> plan(std::size_t group, bool ascii) const override;
    Task<Json> execute(device::Session& session, std::string command, Json arguments) override;
    void check(const std::string& command, const Json& arguments) const override;
    Json masked(const std::string& command, const Json& arguments) const override;
    bool holds_secret(const modbus::Block& block) const override;
    Task<device::LogUpdate> follow_log(device::Session& session, Json mark) override;

private:
    const std::string& model() const { return profile().variant.model; }

    /// Nullptr if this firmware has one scale only.
    const profile::Point* power_scale_point() const;
    /// The statistics: nothing in them would show a wrong scale.
    bool always_reads_power_scale(std::size_t group) const;
    Task<> read_power_scale(device::Session& session);

    Task<Json> read_records(device::Session& session, std::string command, Json arguments);
    Task<Json> read_quality_counters(device::Session& session);
    Task<Json> act(device::Session& session, std::string command, Json arguments);

    PowerScaleWatch scale_watch_;
    bool coarse_powers_ = false;
};

} // namespace busbar::lovato_dmg
