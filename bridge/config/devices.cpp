#include "config/devices.hpp"

#include <functional>
#include <map>
#include <set>

#include <fmt/core.h>

#include "support/log.hpp"
#include "support/text.hpp"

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
    }
    co_return found;
}

service::Driver make_driver(const yaml::Node& device, const adapters::Catalogue& catalogue) {
    service::Driver driver{.model = parse_model(device, catalogue)};
    if (driver.model.empty()) {
        driver.recognise =
            std::bind_front(recognise_and_warn, catalogue, device, catalogue.recogniser(device));
    } else {
        driver.make_adapter = catalogue.factory(driver.model, device);
        driver.fingerprint = catalogue.fingerprint(driver.model);
    }
    for (const auto& key : catalogue.option_keys(driver.model)) {
        if (const yaml::Node* option = device.find(key)) {
            driver.fingerprint += fmt::format(" {}={}", key, option->text());
        }
    }
    return driver;
}

service::DeviceSettings parse_device(const yaml::Node& device,
                                     const adapters::Catalogue& catalogue) {
    auto driver = make_driver(device, catalogue);
    const auto description = driver.make_adapter ? driver.make_adapter()->description() : nullptr;
    auto settings = service::parse_device_settings(device, catalogue.option_keys(driver.model),
                                                   description.get());
    if (description) {
        log_warnings(catalogue, driver.model, device);
    }
    settings.driver = std::move(driver);
    return settings;
}

/// Which device has which unit id on which bus.
class UnitIdTable {
public:
    explicit UnitIdTable(const std::vector<bus::Settings>& buses) {
        for (const auto& bus : buses) {
            devices_by_bus_[bus.id];
            if (bus.endpoint.framing != modbus::Framing::mbap) {
                with_broadcast_.insert(bus.id);
            }
        }
    }

    void add(const yaml::Node& entry, const service::DeviceSettings& device) {
        const auto bus = devices_by_bus_.find(device.bus);
        if (bus == devices_by_bus_.end()) {
            entry.require("bus").fail(fmt::format("there is no bus '{}' under 'buses'{}",
                                                  device.bus,
                                                  text::suggestion(device.bus, bus_ids())));
        }
        if (device.unit_id == 0 && with_broadcast_.contains(device.bus)) {
            entry.require("unit").fail("on an RTU or ASCII bus, unit 0 addresses every unit at "
                                       "once: give the device's own unit id");
        }
        if (const auto [other, is_new] = bus->second.emplace(device.unit_id, device.id); !is_new) {
            const yaml::Node* unit = entry.find("unit");
            (unit != nullptr ? *unit : entry)
                .fail(fmt::format("'{}' and '{}' both have unit {} on bus '{}'", other->second,
                                  device.id, device.unit_id, device.bus));
        }
    }

private:
    std::vector<std::string> bus_ids() const {
        std::vector<std::string> ids;
        for (const auto& bus : devices_by_bus_) {
            ids.push_back(bus.first);
        }
        return ids;
    }

    std::map<std::string, std::map<int, std::string>> devices_by_bus_;
    std::set<std::string> with_broadcast_;
};

} // namespace

std::vector<service::DeviceSettings> parse_devices(const yaml::Node& section,
                                                   const std::vector<bus::Settings>& buses,
                                                   const adapters::Catalogue& catalogue) {
    std::vector<service::DeviceSettings> devices;
    devices.reserve(section.entries().size());
    UnitIdTable unit_ids(buses);
    for (const yaml::Node& entry : section.entries()) {
        devices.push_back(parse_device(entry, catalogue));
        unit_ids.add(entry, devices.back());
    }
    return devices;
}

} // namespace busbar::config
