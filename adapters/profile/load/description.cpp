#include <chrono>

#include <fmt/core.h>

#include "profile/load/load.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

using namespace std::chrono_literals;

constexpr int featured_by_default = 20;
constexpr int headlines_by_default = 6;

std::optional<Duration> period_of(const yaml::Node& group, const Selector& selector) {
    if (const yaml::Node* every = group.find("every")) {
        const yaml::Node& period = selector.column(*every);
        return text::equal_ignoring_case(period.text(), "off") ? std::nullopt
                                                               : std::optional(period.duration());
    }
    if (group.key() == "live" || group.key() == "status") {
        return 1s;
    }
    return group.key() == "energy" ? std::optional<Duration>(10s) : std::nullopt;
}

PointInfo* find_point(Description& description, const Profile& profile, const std::string& name) {
    for (std::size_t index = 0; index < description.groups.size(); ++index) {
        const Group& group = profile.groups[index];
        const auto found = group.positions.find(name);
        if (found != group.positions.end() && found->second < group.published) {
            return &description.groups[index].points[found->second];
        }
    }
    return nullptr;
}

void mark_listed(const yaml::Node& list, Prominence prominence, const Profile& profile,
                 Description& description) {
    const yaml::Node& root = profile.source->root();
    const bool one_variant = root.find("models") == nullptr && root.find("options") == nullptr &&
                             profile.variant.firmware == Variant::newest;
    for (const yaml::Node& name : list.items()) {
        if (PointInfo* point = find_point(description, profile, name.text())) {
            point->prominence = prominence;
        } else if (one_variant) {
            name.fail(fmt::format("there is no point '{}'", name.text()));
        }
    }
}

/// Raises the first `count` polled points that are at `from`.
void mark_first(int count, Prominence from, Prominence to, Description& description) {
    for (GroupInfo& group : description.groups) {
        for (PointInfo& point : group.points) {
            if (group.every && point.prominence == from && count-- > 0) {
                point.prominence = to;
            }
        }
    }
}

void mark_prominence(const ProfileRow& file, const Profile& profile, Description& description) {
    using enum Prominence;
    if (const yaml::Node* list = file.find("featured")) {
        mark_listed(*list, featured, profile, description);
    } else {
        mark_first(featured_by_default, ordinary, featured, description);
    }
    if (const yaml::Node* list = file.find("headline")) {
        mark_listed(*list, headline, profile, description);
    } else {
        mark_first(headlines_by_default, featured, headline, description);
    }
}

std::string kind_of(const ProfileRow& file) {
    static const std::vector<std::string> kinds{"generic", "meter", "genset", "capacitor_bank",
                                                "panel_meter"};
    const yaml::Node* kind = file.find("kind");
    return kinds[kind == nullptr ? 0 : kind->choice(kinds)];
}

} // namespace

Description describe(const ProfileRow& file, const Profile& profile) {
    Description description{.model = profile.variant.model,
                            .vendor = file.text("vendor"),
                            .title = file.text("title", profile.variant.model),
                            .kind = kind_of(file)};
    const yaml::Node& groups = profile.source->root().require("groups");
    for (const Group& group : std::span(profile.groups).first(profile.published)) {
        GroupInfo info{group.name, period_of(groups.require(group.name), profile.selector), {}};
        for (const Point& point : std::span(group.points).first(group.published)) {
            info.points.push_back(point.info);
        }
        description.groups.push_back(std::move(info));
    }
    for (const WriteCommand& command : profile.commands) {
        if (!command.hidden) {
            description.commands.push_back(command.info);
        }
    }
    if (const yaml::Node* names = file.find_map("alarm_names")) {
        for (const yaml::Node& name : names->entries()) {
            description.alarm_names[name.key()] = name.text();
        }
    }
    mark_prominence(file, profile, description);
    return description;
}

} // namespace busbar::profile
