#include "config/known_names.hpp"

#include <algorithm>
#include <set>

#include "support/codes.hpp"
#include "support/log.hpp"
#include "support/text.hpp"
#include "yaml/name_list.hpp"

namespace busbar::config {

namespace {

/// The known name that the entry's key stands for. If there is none, this warns and gives the key.
std::string known_spelling(const yaml::Node& entry, const std::set<std::string>& known,
                           std::string_view problem) {
    if (known.contains(entry.key())) {
        return entry.key();
    }
    const auto found = std::ranges::find(known, text::plain_code(entry.key()), text::plain_code);
    if (found != known.end()) {
        return *found;
    }
    log::warning("{}:{}: '{}' has no effect, because {}{}", entry.file(), entry.line(), entry.key(),
                 problem, text::suggestion(entry.key(), {known.begin(), known.end()}));
    return entry.key();
}

/// Of two keys for one name, the key with the known spelling counts.
template <typename Value>
void set_by_spelling(std::map<std::string, Value>& values, const std::string& name,
                     const yaml::Node& entry, const Value& value) {
    if (name == entry.key() || !values.contains(name)) {
        values[name] = value;
    }
}

std::vector<std::string> possible_models(const adapters::Catalogue& catalogue,
                                         const std::string& model) {
    return model.empty() ? catalogue.recognisable_models() : std::vector{model};
}

/// What the selected devices may turn out to be.
std::set<std::shared_ptr<const Description>>
descriptions_of(const std::vector<service::DeviceSettings>& devices,
                const delivery::Selection& selection, const adapters::Catalogue& catalogue) {
    std::set<std::shared_ptr<const Description>> descriptions;
    std::set<std::string> models;
    for (const service::DeviceSettings& device : devices) {
        if (!selection.has_device(device.id)) {
            continue;
        }
        if (device.driver.make_adapter) {
            descriptions.insert(device.driver.make_adapter()->description());
        }
        if (models.insert(device.driver.model).second) {
            for (const std::string& model : possible_models(catalogue, device.driver.model)) {
                const auto variants = catalogue.descriptions(model, {});
                descriptions.insert(variants.begin(), variants.end());
            }
        }
    }
    return descriptions;
}

std::set<std::string> deadband_keys(const std::vector<service::DeviceSettings>& devices,
                                    const adapters::Catalogue& catalogue) {
    std::set<std::string> keys{"default"};
    for (const auto& description : descriptions_of(devices, {}, catalogue)) {
        for (const GroupInfo& group : description->groups) {
            for (const PointInfo& point : group.points) {
                if (point.type == PointType::number) {
                    keys.insert({point.name, point.unit});
                }
            }
        }
    }
    return keys;
}

} // namespace

std::map<std::string, std::string> match_alarm_codes(const yaml::Node& device,
                                                     const adapters::Catalogue& catalogue,
                                                     const std::string& model) {
    const yaml::Node* alarms = device.find("alarms");
    if (alarms == nullptr) {
        return {};
    }
    std::set<std::string> codes;
    for (const std::string& possible : possible_models(catalogue, model)) {
        codes.merge(catalogue.alarm_codes(possible, device));
    }
    const std::string problem = model.empty() ? "no built-in model has this alarm code"
                                              : "the " + model + " has no such alarm code";
    std::map<std::string, std::string> names;
    for (const yaml::Node& entry : alarms->entries()) {
        set_by_spelling(names, known_spelling(entry, codes, problem), entry, entry.text());
    }
    return names;
}

void check_points(const yaml::Node& section, const delivery::Selection& selection,
                  const std::vector<service::DeviceSettings>& devices,
                  const adapters::Catalogue& catalogue) {
    if (selection.points.empty() || devices.empty()) {
        return;
    }
    std::set<std::string> unmatched(selection.points.begin(), selection.points.end());
    std::set<std::string> names{"featured"};
    const auto match = [&](const GroupInfo& group) {
        for (const PointInfo& point : group.points) {
            names.insert(point.name);
            std::erase_if(unmatched, [&](const auto& each) { return yaml::selects(each, point); });
        }
    };
    for (const auto& description : descriptions_of(devices, selection, catalogue)) {
        std::ranges::for_each(description->groups, match);
    }
    for (const service::DeviceSettings& device : devices) {
        if (selection.has_device(device.id)) {
            match(service::group_of_thresholds(device, {}));
        }
    }
    const yaml::Node& list = section.require("points");
    for (const std::string& item : unmatched) {
        const std::string problem = fmt::format("'{}' matches no point of the devices", item);
        // Sites with different devices may share a list of patterns. A name is probably mistyped.
        const bool is_name = item != "featured" && item.find_first_of("*?[") == std::string::npos;
        if (is_name) {
            list.fail(problem + text::suggestion(item, {names.begin(), names.end()}));
        }
        if (std::ranges::all_of(selection.points,
                                [&](const auto& each) { return unmatched.contains(each); })) {
            list.fail(problem);
        }
        log::warning("{}:{}: {}", list.file(), list.line(), problem);
    }
}

void match_deadbands(const yaml::Node& section, const std::vector<service::DeviceSettings>& devices,
                     const adapters::Catalogue& catalogue, delivery::OnChange& on_change) {
    const std::set<std::string> keys = deadband_keys(devices, catalogue);
    const auto as_written = std::exchange(on_change.deadbands, {});
    for (const yaml::Node& entry : section.entries()) {
        const std::string name =
            known_spelling(entry, keys, "no device has a number with this name or unit");
        set_by_spelling(on_change.deadbands, name, entry, as_written.at(entry.key()));
    }
}

} // namespace busbar::config
