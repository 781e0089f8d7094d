#pragma once

#include "simulator/models.hpp"

namespace busbar::simulator {

/// An 8BGA. Beside those of a MenuUnit its option is `steps`, the number that are fitted.
std::unique_ptr<Unit> make_icar(Setup& setup);

} // namespace busbar::simulator
