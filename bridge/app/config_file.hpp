#pragma once

#include <exception>
#include <string>

#include "config/config.hpp"

namespace busbar::app {

/// The config file of a bridge, and the copy of the last config on which the bridge has run.
class ConfigFile {
public:
    /// With an empty `copy_path`, no copy is kept.
    explicit ConfigFile(std::string path, std::string copy_path = {});

    /// Reads the real config. Throws FileError.
    config::Config load();
    /// As `load`, but after `fall_back` it reads the copy.
    config::Config load_for_start();
    /// The bridge runs on what was loaded last, so that becomes the copy. A failure is only logged.
    void keep(const rest::Listener& in_use);
    /// Why what was loaded last is refused, without its secrets.
    std::string problem_of(const std::exception& refusal) const;

    /// Makes the next start use the copy. False if there is none, or the bridge has already run.
    bool fall_back(const std::exception& refusal);
    /// Why the real config could not start. Empty unless `fall_back` has succeeded.
    const std::string& start_problem() const { return start_problem_; }
    bool has_run() const { return has_run_; }

private:
    std::string path_;
    std::string copy_path_;
    config::Files loaded_;    ///< Empty after `keep`, to save memory.
    rest::Listener listener_; ///< As the loaded files give it.
    std::string start_problem_;
    bool has_run_ = false;
};

} // namespace busbar::app
