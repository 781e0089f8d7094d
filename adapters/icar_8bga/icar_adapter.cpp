#include "icar_8bga/icar_adapter.hpp"

#include "common/reboot.hpp"
#include "icar_8bga/wiring.hpp"
#include "lovato_menu/restart.hpp"
#include "support/log.hpp"

namespace busbar::icar_8bga {
namespace {

constexpr lovato_menu::SpecialMenus icar_menus{.communication = 16, .passwords = 15};
constexpr std::uint16_t save_register = 0x2F03 - 1;
constexpr std::uint16_t save_eeprom = 1;
constexpr std::uint16_t save_fram_and_reboot = 4;

/// Neither write gets a reply.
Task<> save_and_reboot(device::Session& session) {
    co_await session.write_register(save_register, save_eeprom, device::Handling::unanswered);
    co_await adapters::wait_for_save(session);
    co_await lovato_menu::restart_by(session, save_register, save_fram_and_reboot);
}

class IcarParameterStore final : public lovato_menu::MenuParameterStore {
public:
    explicit IcarParameterStore(const profile::Profile& profile)
        : MenuParameterStore(icar_menus, lovato_menu::word_order_of(profile)) {}

    /// If the first write is lost, the restart drops the new values. Only a read shows that.
    Task<> save(device::Session& session) override {
        co_await save_and_reboot(session);
        co_await confirm_last_write(session);
    }
};

} // namespace

IcarAdapter::IcarAdapter(const profile::ProfilePtr& profile)
    : MenuAdapter(profile, std::make_shared<IcarParameterStore>(*profile),
                  adapters::ClockWrites::singly_and_save),
      finds_wiring_(!knows_wiring()) {}

bool IcarAdapter::knows_wiring() const {
    return profile()->variant.options.at("phases") != "auto";
}

bool IcarAdapter::description_is_provisional() const {
    return MenuAdapter::description_is_provisional() || !knows_wiring();
}

Task<device::Identity> IcarAdapter::identify(device::Session& session) {
    const device::Identity identity = co_await MenuAdapter::identify(session);
    if (finds_wiring_) {
        co_await find_wiring(session);
    }
    if (!knows_wiring()) {
        log::warning("8bga: the controller measures no voltage, so its number of current inputs is "
                     "not known and its powers are null. Set phases to 1 or 3");
    }
    co_return identity;
}

Task<> IcarAdapter::find_wiring(device::Session& session) {
    const std::optional<int> inputs = co_await count_current_inputs(session);
    if (inputs) {
        use_option("phases", std::to_string(*inputs));
    }
}

Task<profile::Readout> IcarAdapter::read(device::Session& session, std::size_t group) {
    profile::Readout readout = co_await MenuAdapter::read(session, group);
    if (finds_wiring_ && readout.group() == "live" &&
        (!knows_wiring() || contradicts_wiring(readout))) {
        co_await find_wiring(session);
        if (!readout.is_from(profile())) {
            readout = co_await MenuAdapter::read(session, group);
        }
    }
    co_return readout;
}

void IcarAdapter::derive(profile::Readout& readout) {
    if (!knows_wiring()) {
        readout.clear_if(
            [](const profile::Point& point, const Value&) { return point.tag == "one_input"; });
    }
}

Task<> IcarAdapter::restart(device::Session& session, std::string command) {
    if (command == "save_and_reboot") {
        return save_and_reboot(session);
    }
    return MenuAdapter::restart(session, std::move(command));
}

} // namespace busbar::icar_8bga
