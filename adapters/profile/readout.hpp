#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "profile/profile.hpp"

namespace busbar::profile {

/// One group's values by name, hidden points included, for the code that completes them. It owns
/// its values and its profile, so it stays valid across a `co_await`.
class Readout {
public:
    /// `values` has one value for each point of the group.
    Readout(ProfilePtr profile, std::size_t group, std::vector<Value> values);

    std::string group() const { return profile_->groups[group_].name; }
    bool is_from(const ProfilePtr& profile) const { return profile == profile_; }

    /// Null if the group has no such point, or its value is not known.
    Value get(std::string_view point) const;
    /// Does nothing if the group has no such point.
    void set(std::string_view point, Value value);
    /// Makes null each value that passes the test.
    void clear_if(const std::function<bool(const Point&, const Value&)>& test);

    /// The values of the points that are not hidden.
    std::vector<Value> published() &&;

private:
    ProfilePtr profile_;
    std::size_t group_;
    std::vector<Value> values_;
};

} // namespace busbar::profile
