#pragma once

#include <functional>
#include <vector>

#include "support/file.hpp"

namespace busbar::yaml {

/// Gathers the mistakes of a file, so that the user can correct them all after one run.
class Mistakes {
public:
    /// Runs `check`, and keeps the FileError that it throws. Returns whether it threw none.
    bool attempt(const std::function<void()>& check);
    /// Ignores a mistake that it already has. Throws as `throw_if_any` once it has very many.
    void add(const FileError& mistake);
    /// Throws one FileError with a line for each mistake, in the order of the file. An enclosing
    /// `attempt` takes them over one by one.
    void throw_if_any() const;

private:
    std::vector<FileError> found_;
};

} // namespace busbar::yaml
