#include "simulator/models.hpp"

#include <array>

#include "model/error.hpp"
#include "simulator/core/troublesome_device.hpp"
#include "simulator/devices/families.hpp"
#include "support/text.hpp"

namespace busbar::simulator {
namespace {

struct DeviceFamily {
    std::string_view models;
    std::unique_ptr<SimulatedDevice> (*make)(DeviceSetup&);
};

constexpr std::array families{
    DeviceFamily{"dcrj8 dcrj12", make_dcrj},
    DeviceFamily{"dmg210 dmg300 dmg700 dmg800 dmg900 dmed310t2 dmecd", make_dmg},
    DeviceFamily{"8bga", make_icar},
    DeviceFamily{"micra_e", make_micra},
    DeviceFamily{"rgk610 rgk700 rgk700sa rgk750 rgk800 rgk800sa rgk900 rgk900sa rgk900mc",
                 make_rgk},
    DeviceFamily{"sunspec", make_sunspec},
};

auto factory_for(std::string_view model) {
    for (const auto& family : families) {
        for (const auto name : text::split(family.models, ' ')) {
            if (name == model) {
                return family.make;
            }
        }
    }
    return &make_generic;
}

} // namespace

std::unique_ptr<SimulatedDevice> make_device(const adapters::Catalogue& catalogue,
                                             const std::string& model, DeviceOptions options,
                                             std::uint8_t unit_id) {
    if (!catalogue.has(model)) {
        throw Error(ErrorCode::bad_argument,
                    "unknown model '" + model + "'" + text::suggestion(model, catalogue.models()));
    }
    DeviceSetup setup{model, catalogue.profile(model), unit_id, std::move(options)};
    const auto make = catalogue.is_built_in(model) ? factory_for(model) : &make_generic;
    auto device = make(setup);
    device->personalise(setup.options);
    device = with_troubles(std::move(device), setup);
    setup.options.reject_unknown();
    return device;
}

} // namespace busbar::simulator
