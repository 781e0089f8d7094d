#pragma once

#include <span>
#include <variant>

#include "app/commands/subcommand.hpp"

namespace busbar::app {

/// Fills in the options of the command that the arguments name, and returns it. After `--help`,
/// `--version` or a mistake it prints the text for the user, and returns the exit status.
std::variant<const Subcommand*, int> parse_command_line(std::span<const Subcommand> commands,
                                                        int argc, char** argv);

} // namespace busbar::app
