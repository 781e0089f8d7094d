#include "icar_8bga/family.hpp"

#include "common/reboot.hpp"
#include "lovato_menu/menu_adapter.hpp"
#include "lovato_menu/restart.hpp"
#include "support/embedded.hpp"

namespace busbar {
EmbeddedFiles icar_8bga_files();
}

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

    /// If the first write is lost, the restart drops the new values: only a read tells.
    Task<> save(device::Session& session) override {
        co_await save_and_reboot(session);
        co_await confirm_last_write(session);
    }
};

/// A power factor controller. The Asio thread only.
class IcarAdapter final : public lovato_menu::MenuAdapter {
public:
    explicit IcarAdapter(const profile::ProfilePtr& profile)
        : MenuAdapter(profile, std::make_unique<IcarParameterStore>(*profile),
                      adapters::ClockWrites::singly_and_save) {}

    Task<Json> execute(device::Session& session, std::string command, Json arguments) override {
        if (command == "save_and_reboot") {
            co_await save_and_reboot(session);
            co_return Json::object();
        }
        co_return co_await MenuAdapter::execute(session, command, arguments);
    }

private:
    void derive_diagnostics(profile::Readout& readout, std::uint8_t status) const override {
        readout.set("program_checksum_flag", (status & 1U) != 0);
    }
};

} // namespace

profile::DeviceFamily family() {
    return lovato_menu::family_of<IcarAdapter>({"8bga"}, icar_8bga_files().front());
}

} // namespace busbar::icar_8bga
