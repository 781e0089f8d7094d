#pragma once

#include <cstddef>

#include "yaml/node.hpp"

namespace busbar::profile {

/// Limits what loading one variant may cost. Aliases, repetitions, sets and models multiply, so a
/// small file could otherwise ask for more time and memory than the computer has.
class LoadBudget {
public:
    /// The `variants` of a file share its budget, because all of them are loaded to check it.
    explicit LoadBudget(std::size_t variants);

    /// Call it before reading or copying about that many bytes. Fails at `place` if too few are
    /// left.
    void spend(std::size_t bytes, const yaml::Node& place);
    /// The same for one more point, unused block or command.
    void add_row(std::size_t bytes, const yaml::Node& place);

private:
    std::size_t left_;
    std::size_t rows_ = 0;
};

} // namespace busbar::profile
