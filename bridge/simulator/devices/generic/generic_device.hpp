#pragma once

#include "simulator/models.hpp"

namespace busbar::simulator {

/// A unit for a user's profile. Its values move as their names and units suggest; a writable point
/// keeps what is written, and a command shows in the point that it reads back.
std::unique_ptr<Unit> make_generic(Setup& setup);

} // namespace busbar::simulator
