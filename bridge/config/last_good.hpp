#pragma once

#include <optional>
#include <string>

#include "config/config.hpp"

/// The copy of the last good config is one file: the config as it was written, and then a comment
/// line with the other things that it needs.
namespace busbar::config {

struct LastGood {
    Files files;
    /// Set if the config's own listener was never tried, because a reload cannot change it.
    std::optional<rest::Listener> listener;
};

/// Throws FileError.
LastGood read_last_good(const std::string& path);
/// Leaves the file alone if it is up to date. Throws std::runtime_error, and the file then stays as
/// it was.
void write_last_good(const std::string& path, const LastGood& copy);

} // namespace busbar::config
