#pragma once

#include <optional>

#include "common/parameters/parameter_store.hpp"

/// What the RGK and the 8BGA share: parameters behind menu registers, and a log of texts.
namespace busbar::lovato_menu {

/// Whether these registers show the selected parameter, which may be a password.
bool covers_parameter_window(const modbus::Block& block);

/// Parameters that are reached by writing their menu, submenu and number, and then reading or
/// writing one window. Each access moves the window to the next parameter, so no access is resent
/// without a new selection. A family adds how it saves.
class MenuParameterStore : public adapters::ParameterStore {
public:
    /// `order` is that of two-word values, if it is known.
    MenuParameterStore(int communication_menu, std::optional<adapters::WordOrder> order)
        : communication_menu_(communication_menu), order_(order) {}

    const adapters::ParameterTable& table() const override;
    adapters::Parameter find(const std::string& code, const std::string& type) const override;
    Task<adapters::RawValue> read(device::Session& session,
                                  const adapters::Parameter& parameter) override;
    Task<> write(device::Session& session, const adapters::Parameter& parameter,
                 const adapters::RawValue& raw) override;
    Task<> before_writing(device::Session& session, const adapters::ParameterTable& parameters,
                          bool saving) override;

protected:
    /// Throws Error (refused) unless the value that this job wrote last is still there.
    Task<> confirm_last_write(device::Session& session);

private:
    struct WrittenParameter {
        adapters::Parameter parameter;
        adapters::RawValue raw;
    };

    int communication_menu_;
    std::optional<adapters::WordOrder> order_;
    std::optional<WrittenParameter> last_write_;
};

} // namespace busbar::lovato_menu
