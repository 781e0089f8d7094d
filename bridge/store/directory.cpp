#include "store/directory.hpp"

#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include "model/error.hpp"
#include "model/time.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::store {
namespace {

constexpr std::size_t id_digits = 16;
constexpr mode_t file_mode = 0640;

[[noreturn]] void throw_unusable(const std::string& path, const std::error_code& error) {
    throw Error(ErrorCode::internal,
                fmt::format("cannot use {} as data_dir: {}; name a folder that this user may write",
                            path, error.message()));
}

} // namespace

Directory::Directory(std::string path) : path_(std::move(path)) {
    std::error_code error;
    std::filesystem::create_directories(path_, error);
    if (error) {
        throw_unusable(path_, error);
    }
    lock_ = ::open((path_ + "/busbar.lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, file_mode);
    if (lock_ < 0) {
        throw_unusable(path_, {errno, std::generic_category()});
    }
    if (::flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        ::close(lock_);
        throw Error(ErrorCode::busy, "another Busbar is using " + path_ +
                                         ": stop it, or give this one its own data_dir");
    }
}

Directory::~Directory() {
    ::close(lock_);
}

void Directory::create_database() const {
    const int file = ::open(database().c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, file_mode);
    if (file >= 0) {
        ::close(file);
    }
}

std::string Directory::set_database_aside() const {
    auto stamp = to_string(timestamp_now());
    std::erase(stamp, ':');
    auto aside = database() + ".damaged-" + stamp;
    std::filesystem::rename(database(), aside);
    std::error_code absent;
    std::filesystem::rename(database() + "-journal", aside + "-journal", absent);
    return aside;
}

void Directory::reserve_journal(std::int64_t bytes) const {
    const int journal =
        ::open((database() + "-journal").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, file_mode);
    if (journal >= 0) {
        ::posix_fallocate(journal, 0, static_cast<off_t>(bytes));
        ::close(journal);
    }
}

std::int64_t Directory::last_event_id() const {
    std::array<char, id_digits> digits{};
    if (::pread(lock_, digits.data(), digits.size(), 0) != static_cast<ssize_t>(digits.size())) {
        return 0;
    }
    return text::parse_integer({digits.data(), digits.size()}).value_or(0);
}

void Directory::save_last_event_id(std::int64_t id) const {
    const auto line = fmt::format("{:0{}}\n", id, id_digits);
    if (::pwrite(lock_, line.data(), line.size(), 0) < 0 || ::fdatasync(lock_) != 0) {
        log::debug("cannot note the last event id in {}/busbar.lock", path_);
    }
}

} // namespace busbar::store
