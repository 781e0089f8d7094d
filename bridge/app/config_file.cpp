#include "app/config_file.hpp"

#include <filesystem>
#include <utility>

#include "app/commands/common.hpp"
#include "config/last_good.hpp"
#include "config/secrets.hpp"
#include "support/log.hpp"

namespace busbar::app {

ConfigFile::ConfigFile(std::string path, std::string copy_path)
    : path_(std::move(path)), copy_path_(std::move(copy_path)) {
    std::error_code absent;
    require_argument(!std::filesystem::equivalent(path_, copy_path_, absent),
                     "--last-good names the config itself; name another file for the copy");
}

config::Config ConfigFile::load() {
    loaded_ = {.path = path_};
    loaded_ = config::read(path_);
    config::Config config = config::parse(loaded_);
    listener_ = config.http.listener();
    return config;
}

config::Config ConfigFile::load_for_start() {
    if (start_problem_.empty()) {
        return load();
    }
    config::LastGood copy = config::read_last_good(copy_path_);
    loaded_ = std::move(copy.files);
    config::Config config = config::parse(loaded_);
    listener_ = config.http.listener();
    if (copy.listener) {
        config.http.listen = copy.listener->address;
        config.http.tls = copy.listener->tls;
    }
    return config;
}

void ConfigFile::keep(const rest::Listener& in_use) {
    has_run_ = true;
    const config::LastGood copy{std::exchange(loaded_, {}),
                                in_use == listener_ ? std::nullopt : std::optional(in_use)};
    if (copy_path_.empty()) {
        return;
    }
    try {
        config::write_last_good(copy_path_, copy);
    } catch (const std::exception& error) {
        log::error("cannot keep the last good config in {}: {}", copy_path_, error.what());
    }
}

std::string ConfigFile::problem_of(const std::exception& refusal) const {
    return config::without_secrets(refusal.what(), loaded_);
}

bool ConfigFile::fall_back(const std::exception& refusal) {
    if (has_run_ || copy_path_.empty()) {
        return false;
    }
    if (std::error_code unknown; !std::filesystem::exists(copy_path_, unknown) && !unknown) {
        log::warning("there is no last good config in {} yet", copy_path_);
        return false;
    }
    start_problem_ = problem_of(refusal);
    log::error("the config {} was refused: {}; starting on the last good config in {}", path_,
               start_problem_, copy_path_);
    return true;
}

} // namespace busbar::app
