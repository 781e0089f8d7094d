#pragma once

#include <optional>

#include "common/clock.hpp"
#include "lovato_menu/menu_parameter_store.hpp"
#include "profile/device_family.hpp"
#include "profile/profile_adapter.hpp"
#include "support/embedded.hpp"

namespace busbar::lovato_menu {

/// Identity, parameters, log and clock, and the wait after a command that gets no reply. The
/// profile has the options `temperature_unit` and `word_order`, and a group `diagnostics` for
/// function 07. The Asio thread only.
class MenuAdapter : public profile::ProfileAdapter {
public:
    MenuAdapter(profile::ProfilePtr profile, std::unique_ptr<MenuParameterStore> parameters,
                adapters::ClockWrites clock_writes);

    Task<device::Identity> identify(device::Session& session) override;
    Task<> read_group(device::Session& session, std::size_t group,
                      std::vector<Value>& values) override;
    std::vector<modbus::Pdu> plan(std::size_t group, bool ascii) const override;
    Task<Json> execute(device::Session& session, std::string command, Json arguments) override;
    void check(const std::string& command, const Json& arguments) const override;
    Json masked(const std::string& command, const Json& arguments) const override;
    bool holds_secret(const modbus::Block& block) const override;
    Task<device::LogUpdate> follow_log(device::Session& session, Json mark) override;

protected:
    /// Fills the group `diagnostics` from the answer to function 07.
    virtual void derive_diagnostics(profile::Readout& readout, std::uint8_t status) const = 0;

    bool restarts(std::string_view command) const;

private:
    bool is_diagnostics(std::size_t group) const;

    std::unique_ptr<MenuParameterStore> parameters_;
    adapters::ClockWrites clock_writes_;
    bool log_unwatched_ = true; ///< Since the unit came online.
};

/// The device's option `word_order`; none if it is `unknown`.
std::optional<adapters::WordOrder> word_order_of(const profile::Profile& profile);

/// Parses a profile, and adds to its descriptions what a MenuAdapter offers.
profile::ProfileFilePtr parse_profile(EmbeddedFile file);

/// For DeviceFamily::recognise_report.
std::optional<device::Identity> recognise(const modbus::Bytes& report,
                                          const std::vector<std::string>& models);

/// The family whose models one file describes and one kind of MenuAdapter serves.
template <typename Adapter>
profile::DeviceFamily family_of(std::vector<std::string> models, EmbeddedFile file) {
    profile::DeviceFamily family{.models = models};
    family.source = [file](const std::string& /*model*/) {
        static const profile::ProfileFilePtr source = parse_profile(file);
        return source;
    };
    family.factory = [](profile::ProfilePtr profile, const yaml::Node& /*device*/) {
        return device::AdapterFactory([profile] { return std::make_unique<Adapter>(profile); });
    };
    family.recognise_report = [models](const modbus::Bytes& report) {
        return recognise(report, models);
    };
    return family;
}

} // namespace busbar::lovato_menu
