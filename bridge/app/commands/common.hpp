#pragma once

#include <string>
#include <string_view>

#include "app/commands/subcommand.hpp"
#include "catalogue/catalogue.hpp"
#include "scan/link_arguments.hpp"

/// What several subcommands share.
namespace busbar::app {

/// Throws Error (bad_argument) with the message unless `valid`.
void require_argument(bool valid, const std::string& message);

/// The built-in models, and the models in the folder `profiles` unless that is empty.
adapters::Catalogue catalogue_with(const std::string& profiles);

/// The catalogue's name for a model given in any letter case. Throws Error (bad_argument).
std::string known_model(const adapters::Catalogue& catalogue, std::string_view name);

/// `options` and the options for a network link.
std::vector<CliOption> with_link_options(std::vector<CliOption> options, scan::LinkArguments& link);

/// Lets the process open as many files as the hard limit allows, since each TCP bus needs a socket.
void raise_descriptor_limit();

} // namespace busbar::app
