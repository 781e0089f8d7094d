#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

/// After a crash or a power cut, `path` is the old file or the whole new one. The new file never
/// has more than `permissions`. These functions throw std::system_error.
namespace busbar {

/// `fill` gets the name of an empty file to write. What it throws is passed on.
void replace_file(const std::string& path, std::filesystem::perms permissions,
                  const std::function<void(const std::string&)>& fill);
void replace_file(const std::string& path, std::filesystem::perms permissions,
                  std::string_view bytes);

} // namespace busbar
