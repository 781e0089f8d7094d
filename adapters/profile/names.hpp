#pragma once

#include <string>
#include <string_view>

/// The names and labels of groups, points and commands.
namespace busbar::profile {

/// Where something was defined, for error messages.
struct Origin {
    std::string file;
    int line = 0;

    /// Throws FileError.
    [[noreturn]] void fail(const std::string& cause) const;
};

/// Fails at `origin` unless `name` is `[a-z0-9_]+`.
void check_name(const std::string& name, std::string_view what, const Origin& origin);

/// "THD voltage L1-L2" for `thd_voltage_l1_l2`.
std::string label_for(std::string_view name);

/// Replaces each `{name}`.
std::string substitute(std::string_view text, std::string_view name, std::string_view value);

} // namespace busbar::profile
