#include "mqtt/formats/commands/passwords.hpp"

#include <algorithm>

namespace busbar::mqtt {

bool take_reveal(Json& arguments, const CommandInfo* command) {
    const bool is_argument = command == nullptr || std::ranges::count(command->arguments, "reveal",
                                                                      &ArgumentInfo::name) > 0;
    return !is_argument && take_reveal(arguments);
}

bool take_reveal(Json& arguments) {
    if (!arguments["reveal"].is_bool()) {
        return false;
    }
    const bool reveal = arguments["reveal"].boolean();
    arguments.erase("reveal");
    return reveal;
}

} // namespace busbar::mqtt
