#include "config/model_checks.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "service/polling/clock_sync.hpp"
#include "service/snapshots/settings_watch.hpp"
#include "support/codes.hpp"
#include "support/text.hpp"
#include "yaml/mistakes.hpp"

namespace busbar::config {
namespace {

void check_watch_settings(const yaml::Node& key, const service::DeviceSettings& settings) {
    const auto adapter = settings.driver.make_adapter();
    if (const auto problem = service::settings_watch_problem(settings, *adapter->description());
        !problem.empty()) {
        key.fail(problem);
    }
    const std::vector<std::string>& listed = settings.watch_settings.value().parameters;
    yaml::Mistakes mistakes;
    for (std::size_t i = 0; i < listed.size(); ++i) {
        if (const auto problem = service::watched_parameter_problem(*adapter, listed[i]);
            !problem.empty()) {
            mistakes.attempt([&] { key.require("parameters").items().at(i).fail(problem); });
        }
    }
    mistakes.throw_if_any();
}

} // namespace

void ModelChecks::add_variants(const std::string& model, const yaml::Node& device,
                               PossibleModels& models) const {
    for (auto& description : catalogue_.descriptions(model, device)) {
        models.push_back({std::move(description), catalogue_.alarm_codes(model, device)});
    }
}

ModelChecks::PossibleModels ModelChecks::models_of(const yaml::Node& device,
                                                   const std::string& model) {
    if (!model.empty()) {
        PossibleModels variants;
        add_variants(model, device, variants);
        return variants;
    }
    if (recognisable_.empty()) {
        for (const std::string& each : catalogue_.recognisable_models()) {
            add_variants(each, {}, recognisable_);
        }
    }
    return recognisable_;
}

void ModelChecks::check_own_names(const yaml::Node& entry, const service::Threshold& threshold,
                                  const PossibleModel& model) {
    const Description& description = *model.description;
    const auto refuse = [&](std::string_view what, std::string_view name) {
        entry.fail(fmt::format("the {} already has the {} '{}'; give the threshold another id",
                               description.model, what, name));
    };
    const auto code =
        std::ranges::find(model.alarm_codes, text::plain_code(threshold.id), text::plain_code);
    if (code != model.alarm_codes.end()) {
        refuse("alarm code", *code);
    }
    if (description.find_point(threshold.own_point()) != nullptr) {
        refuse("point", threshold.own_point());
    }
    if (description.group_index(service::thresholds_group)) {
        entry.fail(fmt::format("the {} already has a group '{}'; rename that group in the profile",
                               description.model, service::thresholds_group));
    }
}

void ModelChecks::check_threshold(const yaml::Node& entry, const service::Threshold& threshold,
                                  const service::DeviceSettings& settings,
                                  const PossibleModels& models) {
    std::set<std::string> problems; // Of the models that have the point. Empty text is no problem.
    for (const PossibleModel& model : models) {
        // Some model or other has an alarm with each obvious name, such as `overload`.
        if (!settings.driver.model.empty()) {
            check_own_names(entry, threshold, model);
        }
        if (model.description->find_point(threshold.point) != nullptr) {
            problems.insert(service::threshold_problem(threshold, settings, *model.description));
        }
    }
    if (problems.empty() && !settings.driver.model.empty()) {
        problems.insert(
            service::threshold_problem(threshold, settings, *models.back().description));
    } else if (problems.empty()) {
        std::set<std::string> names;
        for (const PossibleModel& model : models) {
            for (const GroupInfo& group : model.description->groups) {
                for (const PointInfo& point : group.points) {
                    names.insert(point.name);
                }
            }
        }
        problems.insert(
            fmt::format("no model that Busbar can identify has the point '{}'{}", threshold.point,
                        text::suggestion(threshold.point, {names.begin(), names.end()})));
    }
    if (!problems.contains("")) {
        entry.require("point").fail(*problems.begin());
    }
}

void ModelChecks::check(const yaml::Node& device, const service::DeviceSettings& settings) {
    if (settings.thresholds.empty() && !settings.sync_clock && !settings.watch_settings) {
        return;
    }
    const PossibleModels models = models_of(device, settings.driver.model);
    yaml::Mistakes mistakes;
    for (const service::Threshold& threshold : settings.thresholds) {
        const yaml::Node& entry = device.require("thresholds").require(threshold.id);
        mistakes.attempt([&] { check_threshold(entry, threshold, settings, models); });
    }
    mistakes.attempt([&] {
        if (!settings.sync_clock) {
            return;
        }
        const yaml::Node& key = device.require("sync_clock");
        if (!settings.driver.model.empty()) {
            const std::string problem = service::clock_sync_problem(*models.front().description);
            if (!problem.empty()) {
                key.fail(problem + "; remove 'sync_clock'");
            }
        }
        if (settings.access < Access::configure) {
            key.fail("'sync_clock' writes to the device, so the device needs access: configure");
        }
    });
    if (settings.watch_settings && settings.driver.make_adapter) {
        mistakes.attempt([&] { check_watch_settings(device.require("watch_settings"), settings); });
    }
    mistakes.throw_if_any();
}

} // namespace busbar::config
