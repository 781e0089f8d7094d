#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "model/description.hpp"

namespace busbar::history {

/// Imported and exported energy.
inline constexpr std::size_t directions = 2;

/// The points of one description that history keeps: the selected numbers, and those that the
/// energy report needs. Immutable.
struct Layout {
    struct Point {
        const PointInfo* info = nullptr;
        std::size_t group = 0;
        std::size_t position = 0; ///< In its group.
        bool counter = false;
    };

    /// A point that the energy report uses.
    struct Role {
        std::size_t index = 0; ///< In `points`.
        Decimal factor;        ///< Turns its unit into kWh or W.
    };

    /// `selected` is the setting `points`.
    explicit Layout(std::shared_ptr<const Description> source,
                    const std::vector<std::string>& selected = {});

    bool counts_energy() const { return energy[0] || energy[1]; }

    std::shared_ptr<const Description> description;
    std::vector<Point> points;             ///< In the order of the groups.
    std::vector<std::size_t> group_starts; ///< In `points`: one for each group, and then the end.
    std::array<std::optional<Role>, directions> energy;
    std::optional<Role> power;
};

} // namespace busbar::history
