#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "service/api.hpp"
#include "service/journal.hpp"

namespace busbar::service {

/// Remembers whether the config was refused, and makes an event of each refusal. An empty problem
/// stands for a config that has loaded. Any thread may read it.
class ConfigRecord {
public:
    ConfigRecord(async::EventLoop loop, Journal& journal) : loop_(loop), journal_(journal) {}

    /// A bridge that has started in spite of a problem runs on the last good config.
    void record_start(const std::string& problem);
    void record_reload(const std::string& problem);

    ConfigStatus status() const;
    std::optional<ReloadResult> last_reload() const;

private:
    void record_refusal(const std::string& problem);

    async::EventLoop loop_;
    Journal& journal_;
    mutable std::mutex mutex_;
    ConfigStatus status_;
    std::optional<ReloadResult> last_reload_;
};

} // namespace busbar::service
