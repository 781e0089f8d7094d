#pragma once

#include <string>
#include <string_view>

#include "catalogue/catalogue.hpp"

/// What several subcommands share.
namespace busbar::app {

/// The built-in models, and those in the folder unless its name is empty.
adapters::Catalogue catalogue_with(const std::string& profiles);

/// The catalogue's name for a model given in any letter case. Throws Error (bad_argument).
std::string known_model(const adapters::Catalogue& catalogue, std::string_view name);

/// Lets the process open as many files as it is allowed: each TCP bus takes one.
void raise_descriptor_limit();

} // namespace busbar::app
