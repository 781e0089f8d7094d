#include "support/file.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

namespace busbar {

namespace {

constexpr std::size_t largest_file = std::size_t{32} << 20;

struct FileCloser {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

[[noreturn]] void fail_to_read(const std::string& path) {
    throw FileError(path, 0, "cannot be read: " + std::generic_category().message(errno));
}

} // namespace

FileError::FileError(const std::string& file, int line, const std::string& cause)
    : FileError(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause, line) {}

std::string read_file(const std::string& path) {
    const std::unique_ptr<std::FILE, FileCloser> file(std::fopen(path.c_str(), "rbe"));
    if (!file) {
        fail_to_read(path);
    }
    std::string bytes;
    std::array<char, 16384> chunk{};
    while (const auto count = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
        bytes.append(chunk.data(), count);
        if (bytes.size() > largest_file) {
            throw FileError(path, 0, "is larger than 32 MB");
        }
    }
    if (std::ferror(file.get()) != 0) {
        fail_to_read(path);
    }
    return bytes;
}

} // namespace busbar
