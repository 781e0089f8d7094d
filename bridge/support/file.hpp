#pragma once

#include <stdexcept>
#include <string>

namespace busbar {

/// A fault in a user's file. `what()` is `FILE:LINE: cause`, or `FILE: cause` for line 0.
class FileError : public std::runtime_error {
public:
    FileError(const std::string& file, int line, const std::string& cause);

    int line() const { return line_; }

protected:
    FileError(const std::string& message, int line) : std::runtime_error(message), line_(line) {}

private:
    int line_;
};

/// The file's bytes. Throws FileError.
std::string read_file(const std::string& path);

} // namespace busbar
