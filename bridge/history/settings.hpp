#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "yaml/node.hpp"

namespace busbar::history {

struct Settings {
    std::string directory; ///< The config's `data_dir`.
    std::chrono::milliseconds keep = std::chrono::days(400);
    std::int64_t bytes = std::int64_t{512} << 20;
    /// The numbers that are kept besides energy and power, as `yaml::selects` takes them.
    std::vector<std::string> points{"featured"};
};

/// The `history` section; none if it is `false`. The caller fills in `directory`.
std::optional<Settings> parse_settings(const yaml::Node& section);

} // namespace busbar::history
