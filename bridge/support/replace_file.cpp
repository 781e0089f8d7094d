#include "support/replace_file.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <unistd.h>

namespace busbar {
namespace {

namespace fs = std::filesystem;

void open_and_flush(const std::string& path, int flags, fs::perms permissions = fs::perms::none) {
    const int file = ::open(path.c_str(), flags | O_CLOEXEC, static_cast<mode_t>(permissions));
    const int error = file < 0 || ::fsync(file) != 0 ? errno : 0;
    ::close(file);
    if (error != 0) {
        throw std::system_error(error, std::generic_category(), path);
    }
}

} // namespace

void replace_file(const std::string& path, fs::perms permissions,
                  const std::function<void(const std::string&)>& fill) {
    const std::string part = path + ".part";
    std::error_code absent;
    fs::remove(part, absent); // A crash may have left it.
    try {
        open_and_flush(part, O_WRONLY | O_CREAT | O_EXCL, permissions);
        fill(part);
        open_and_flush(part, O_RDONLY);
        fs::rename(part, path);
    } catch (...) {
        fs::remove(part, absent);
        throw;
    }
    open_and_flush(fs::absolute(path).parent_path(), O_RDONLY | O_DIRECTORY);
}

void replace_file(const std::string& path, fs::perms permissions, std::string_view bytes) {
    replace_file(path, permissions, [bytes](const std::string& part) {
        std::ofstream file(part, std::ios::binary);
        file << bytes;
        file.close();
        if (!file) {
            throw std::system_error(errno, std::generic_category(), part);
        }
    });
}

} // namespace busbar
