#include "config/devices.hpp"

#include <functional>
#include <map>
#include <set>

#include <fmt/core.h>

#include "config/known_names.hpp"
#include "config/model_checks.hpp"
#include "support/log.hpp"
#include "support/stable_hash.hpp"
#include "support/text.hpp"
#include "yaml/ids.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::config {

namespace {

std::string parse_model(const yaml::Node& device, const adapters::Catalogue& catalogue) {
    const yaml::Node* model = device.find("model");
    if (model == nullptr) {
        return "";
    }
    const auto models = catalogue.models();
    return models.at(model->choice(models));
}

void log_warnings(const adapters::Catalogue& catalogue, const std::string& model,
                  const yaml::Node& device) {
    for (const std::string& warning : catalogue.warnings(model, device)) {
        log::warning("{}: {}", device.key(), warning);
    }
}

Task<device::Recognised> recognise_and_warn(adapters::Catalogue catalogue, yaml::Node device,
                                            device::Recogniser recognise,
                                            device::Session& session) {
    device::Recognised found = co_await recognise(session);
    if (found.make_adapter) {
        log_warnings(catalogue, found.identity.model, device);
        match_alarm_codes(device, catalogue, found.identity.model); // For its warnings.
    }
    co_return found;
}

void complete_driver(service::Driver& driver, const yaml::Node& device,
                     const adapters::Catalogue& catalogue) {
    if (driver.model.empty()) {
        driver.recognise =
            std::bind_front(recognise_and_warn, catalogue, device, catalogue.recogniser(device));
        for (const std::string& model : catalogue.models()) {
            if (!catalogue.is_built_in(model)) {
                driver.user_profiles += stable_hash(catalogue.fingerprint(model));
            }
        }
    } else {
        driver.make_adapter = catalogue.factory(driver.model, device);
        driver.fingerprint = catalogue.fingerprint(driver.model);
    }
    for (const auto& key : catalogue.option_keys(driver.model)) {
        if (const yaml::Node* option = device.find(key)) {
            driver.fingerprint += fmt::format(" {}={}", key, option->text());
        }
    }
}

service::DeviceSettings parse_device(const yaml::Node& device,
                                     const adapters::Catalogue& catalogue) {
    service::Driver driver;
    service::DeviceSettings settings;
    yaml::Mistakes mistakes;
    mistakes.attempt([&] { yaml::check_id(device.key(), "device id", device); });
    mistakes.attempt([&] {
        driver.model = parse_model(device, catalogue);
        complete_driver(driver, device, catalogue);
    });
    const auto description = driver.make_adapter ? driver.make_adapter()->description() : nullptr;
    mistakes.attempt([&] {
        settings = service::parse_device_settings(device, catalogue.option_keys(driver.model),
                                                  description.get());
    });
    mistakes.throw_if_any();
    if (description) {
        log_warnings(catalogue, driver.model, device);
    }
    settings.alarm_names = match_alarm_codes(device, catalogue, driver.model);
    settings.driver = std::move(driver);
    return settings;
}

/// Which device has which unit id on which bus.
class UnitIdTable {
public:
    UnitIdTable(const yaml::Node& bus_section, const std::vector<bus::Settings>& buses) {
        for (const yaml::Node& bus : bus_section.entries()) {
            devices_by_bus_[bus.key()];
        }
        for (const auto& bus : buses) {
            if (bus.endpoint.framing != modbus::Framing::mbap) {
                with_broadcast_.insert(bus.id);
            }
        }
    }

    /// Leaves a missing key or a bad unit id to `parse_device`.
    void add(const yaml::Node& device) {
        const yaml::Node* bus_id = device.find("bus");
        if (bus_id == nullptr) {
            return;
        }
        const auto bus = devices_by_bus_.find(bus_id->text());
        if (bus == devices_by_bus_.end()) {
            bus_id->fail(fmt::format("there is no bus '{}' under 'buses'{}", bus_id->text(),
                                     text::suggestion(bus_id->text(), bus_ids())));
        }
        const yaml::Node* unit = device.find("unit");
        const auto unit_id = integer_at(unit);
        if (!unit_id) {
            return;
        }
        if (*unit_id == 0 && with_broadcast_.contains(bus->first)) {
            unit->fail("on an RTU or ASCII bus, unit 0 addresses every unit at once: give the "
                       "device's own unit id");
        }
        // One SunSpec unit id may serve an inverter and its meters.
        const Place place{*unit_id, integer_at(device.find("subdevice")).value_or(1)};
        if (const auto [other, is_new] = bus->second.emplace(place, device.key()); !is_new) {
            unit->fail(fmt::format("'{}' and '{}' both have unit {} on bus '{}'", other->second,
                                   device.key(), *unit_id, bus->first));
        }
    }

private:
    /// A unit id and a subdevice.
    using Place = std::pair<std::int64_t, std::int64_t>;

    static std::optional<std::int64_t> integer_at(const yaml::Node* node) {
        return node != nullptr && node->is_scalar() ? text::parse_integer(text::trim(node->text()))
                                                    : std::nullopt;
    }

    std::vector<std::string> bus_ids() const {
        std::vector<std::string> ids;
        for (const auto& bus : devices_by_bus_) {
            ids.push_back(bus.first);
        }
        return ids;
    }

    std::map<std::string, std::map<Place, std::string>> devices_by_bus_;
    std::set<std::string> with_broadcast_;
};

} // namespace

std::vector<service::DeviceSettings> parse_devices(const yaml::Node& section,
                                                   const yaml::Node& bus_section,
                                                   const std::vector<bus::Settings>& buses,
                                                   const adapters::Catalogue& catalogue) {
    std::vector<service::DeviceSettings> devices;
    devices.reserve(section.entries().size());
    UnitIdTable unit_ids(bus_section, buses);
    ModelChecks model_checks(catalogue);
    yaml::Mistakes mistakes;
    for (const yaml::Node& entry : section.entries()) {
        mistakes.attempt([&] {
            model_checks.check(entry, devices.emplace_back(parse_device(entry, catalogue)));
        });
        mistakes.attempt([&] { unit_ids.add(entry); });
    }
    mistakes.throw_if_any();
    return devices;
}

} // namespace busbar::config
