#include "icar_8bga/icar_adapter.hpp"

#include "common/reboot.hpp"
#include "lovato_menu/restart.hpp"

namespace busbar::icar_8bga {
namespace {

constexpr int communication_menu = 16;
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
        : MenuParameterStore(communication_menu, lovato_menu::word_order_of(profile)) {}

    /// If the first write is lost, the restart drops the new values. Only a read shows that.
    Task<> save(device::Session& session) override {
        co_await save_and_reboot(session);
        co_await confirm_last_write(session);
    }
};

} // namespace

IcarAdapter::IcarAdapter(const profile::ProfilePtr& profile)
    : MenuAdapter(profile, std::make_shared<IcarParameterStore>(*profile),
                  adapters::ClockWrites::singly_and_save) {}

Task<> IcarAdapter::restart(device::Session& session, std::string command) {
    if (command == "save_and_reboot") {
        return save_and_reboot(session);
    }
    return MenuAdapter::restart(session, std::move(command));
}

} // namespace busbar::icar_8bga
