#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace busbar::simulator {

/// The `key=value` settings of one simulated unit. A unit's constructor asks for those it knows.
/// Everything here throws Error (bad_argument) for a bad one.
class DeviceOptions {
public:
    DeviceOptions() = default;
    /// `records=50000,tariff=2`
    explicit DeviceOptions(std::string_view text);

    std::int64_t integer(const std::string& key, std::int64_t fallback, std::int64_t min,
                         std::int64_t max);
    bool boolean(const std::string& key, bool fallback);
    std::string text(const std::string& key, const std::string& fallback);

    /// Refuses a key that nobody asked for.
    void refuse_unknown() const;

private:
    const std::string* find(const std::string& key);

    std::map<std::string, std::string> given_;
    std::vector<std::string> known_;
};

} // namespace busbar::simulator
