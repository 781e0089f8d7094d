#pragma once

#include <optional>

#include "common/parameters/parameter_store.hpp"

/// What the RGK and the 8BGA share: parameters behind menu registers, and a log of texts.
namespace busbar::lovato_menu {

/// Whether these registers show the selected parameter, which may be a password.
bool covers_parameter_window(const modbus::Block& block);

/// The order of two-word values that a family's manual gives, although some devices have the other.
struct PresumedOrder {
    adapters::WordOrder order;
    /// A two-word parameter that is never 0, and so always shows the order.
    const char* witness;
};

/// The numbers of a family's menus that need care.
struct SpecialMenus {
    int communication;
    int passwords; ///< Unverified: no Modbus manual lists the menus.
};

/// Parameters that are reached by writing their menu, submenu and number, and then reading or
/// writing one window. Each access moves the window to the next parameter, so no access is resent
/// without a new selection. A family adds how it saves.
class MenuParameterStore : public adapters::ParameterStore {
public:
    /// Two-word values have the `configured` order, or else the `presumed` order as long as the
    /// device's values fit it.
    MenuParameterStore(SpecialMenus menus, std::optional<adapters::WordOrder> configured,
                       std::optional<PresumedOrder> presumed = {})
        : menus_(menus), configured_(configured), presumed_(presumed) {}

    SpecialMenus menus() const { return menus_; }
    const adapters::ParameterTable& table() const override;
    adapters::Parameter find(const std::string& code, const std::string& type) const override;
    Task<adapters::RawValue> read(device::Session& session,
                                  const adapters::Parameter& parameter) override;
    Task<> write(device::Session& session, const adapters::Parameter& parameter,
                 const adapters::RawValue& raw) override;
    Task<> before_writing(device::Session& session, const adapters::ParameterTable& parameters,
                          bool saving) override;

protected:
    /// Throws Error (outcome_unknown) unless the value that this job wrote last is still there.
    Task<> confirm_last_write(device::Session& session);

private:
    struct WrittenParameter {
        adapters::Parameter parameter;
        adapters::RawValue raw;
    };

    adapters::WordOrder order() const;
    /// Whether `order` may be used for a two-word parameter that holds these words.
    Task<bool> order_fits(device::Session& session, const adapters::Parameter& parameter,
                          modbus::Words words) const;
    Task<> require_order(device::Session& session, const adapters::Parameter& parameter) const;

    SpecialMenus menus_;
    std::optional<adapters::WordOrder> configured_;
    std::optional<PresumedOrder> presumed_;
    std::optional<WrittenParameter> last_write_;
};

} // namespace busbar::lovato_menu
