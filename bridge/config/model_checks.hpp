#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "catalogue/catalogue.hpp"
#include "service/settings.hpp"

namespace busbar::config {

/// Checks a device's `thresholds`, `sync_clock` and `watch_settings` against its model. A device
/// without a model may turn out to be any model that Busbar can identify, so one such model must
/// suit each setting, and no threshold may take a name that any of them has.
class ModelChecks {
public:
    explicit ModelChecks(const adapters::Catalogue& catalogue) : catalogue_(catalogue) {}

    /// Throws FileError.
    void check(const yaml::Node& device, const service::DeviceSettings& settings);

private:
    struct PossibleModel {
        std::shared_ptr<const Description> description;
        std::set<std::string> alarm_codes;
    };
    using PossibleModels = std::vector<PossibleModel>;

    void add_variants(const std::string& model, const yaml::Node& device,
                      PossibleModels& models) const;
    PossibleModels models_of(const yaml::Node& device, const std::string& model);
    static void check_own_names(const yaml::Node& entry, const service::Threshold& threshold,
                                const PossibleModel& model);
    static void check_threshold(const yaml::Node& entry, const service::Threshold& threshold,
                                const service::DeviceSettings& settings,
                                const PossibleModels& models);

    const adapters::Catalogue& catalogue_;
    PossibleModels recognisable_; ///< Empty until a device needs them.
};

} // namespace busbar::config
