#pragma once

#include "common/lovato_adapter.hpp"
#include "lovato_dmg/measure_scale.hpp"
#include "lovato_dmg/power_scale.hpp"

namespace busbar::lovato_dmg {

/// A DMG meter, or the datalogger of a DMED310T2 or DMECD. The Asio thread only.
class DmgAdapter final : public adapters::LovatoAdapter {
public:
    using LovatoAdapter::LovatoAdapter;

    Task<device::Identity> identify(device::Session& session) override;
    std::vector<modbus::Pdu> plan(std::size_t group, bool ascii) const override;
    bool holds_secret(const modbus::Block& block) const override;
    Task<device::LogUpdate> follow_log(device::Session& session, Json mark) override;

private:
    Task<profile::Readout> read(device::Session& session, std::size_t group) override;
    Task<Json> run_write(device::Session& session, std::string command, Json arguments) override;
    std::vector<device::Procedure> procedures() override;
    void complete_description(Description& description) const override;

    std::vector<device::Procedure> meter_procedures();
    std::vector<device::Procedure> datalog_procedures();

    /// Null if this firmware has only one power scale.
    std::shared_ptr<const profile::Point> power_scale_point() const;
    /// True for the statistics, because their values cannot show that the scale is wrong.
    bool always_reads_power_scale(std::size_t group) const;
    Task<> read_power_scale(device::Session& session);
    /// For a job that may change the CT and VT settings, and with them the power scale.
    Task<Json> expire_power_scale_after(Task<Json> job);
    Task<MeterScales> read_scales(device::Session& session);

    Task<Json> download_log(device::Session& session, std::int64_t limit);
    Task<Json> download_datalog(device::Session& session, Json arguments);
    Task<Json> read_quality_counters(device::Session& session);

    PowerScaleWatch scale_watch_;
    ScaleHistory scale_history_;
    bool coarse_powers_ = false;
};

} // namespace busbar::lovato_dmg
