#include "service/jobs/confirmation.hpp"

namespace busbar::service {

Json without_confirmation(const CommandInfo& command, Json arguments) {
    bool may_erase = command.access == Access::erase;
    for (const ArgumentInfo& argument : command.arguments) {
        for (const auto& [choice, access] : argument.choice_access) {
            may_erase = may_erase || access == Access::erase;
        }
    }
    if (may_erase && arguments.is_object()) {
        arguments.erase("confirm");
    }
    return arguments;
}

} // namespace busbar::service
