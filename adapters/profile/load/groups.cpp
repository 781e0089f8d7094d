#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "profile/load/load.hpp"
#include "profile/load/notation.hpp"

namespace busbar::profile {
namespace {

struct GroupRows {
    std::string name;
    std::vector<PointRow> rows;
};

std::vector<GroupRows> unfold_groups(const yaml::Node& root, const Profile& profile) {
    std::vector<std::string> group_keys = section_keys();
    group_keys.emplace_back("every");
    const Defaults defaults = defaults_inside(root, {}, point_keys());
    std::vector<GroupRows> groups;
    for (const yaml::Node& node : root.require("groups").entries()) {
        check_name(node.key(), "group", node);
        node.allow_keys(group_keys);
        groups.push_back({node.key(), {}});
        if (profile.selector.admits(node)) {
            groups.back().rows = load_points(node, defaults, profile);
        }
    }
    return groups;
}

std::set<std::string> unique_names(const std::vector<GroupRows>& groups) {
    std::set<std::string> names;
    for (const GroupRows& group : groups) {
        for (const PointRow& row : group.rows) {
            if (!row.empty && !names.insert(row.point.info.name).second) {
                row.node.fail(fmt::format("there is already a point '{}'", row.point.info.name));
            }
        }
    }
    return names;
}

/// Puts `alarm`, which says whether there is any, before `alarms`.
void add_any_alarm(std::vector<PointRow>& rows) {
    const auto alarms = std::ranges::find_if(rows, [](const PointRow& row) {
        return row.point.info.name == "alarms" && !row.point.encoding.flags.empty();
    });
    if (alarms != rows.end()) {
        PointRow any = *alarms;
        any.point.info = {.name = "alarm", .label = "Alarm", .type = PointType::boolean};
        any.point.encoding.gives = PointType::boolean;
        rows.insert(alarms, std::move(any));
    }
}

void list_addresses(const std::vector<GroupRows>& groups, Profile& profile) {
    for (const GroupRows& group : groups) {
        for (const PointRow& row : group.rows) {
            if (row.point.computed) {
                continue;
            }
            profile.listed.push_back(row.point.block);
            if (row.secret) {
                profile.secrets.push_back(row.point.block);
            } else if (!row.alone) {
                profile.crossable.push_back(row.point.block);
            }
        }
    }
    profile.listed = joined(std::move(profile.listed));
    profile.crossable = joined(std::move(profile.crossable));
}

void check_apart_from_secrets(const PointRow& row, const Profile& profile) {
    const auto touches = [&](const modbus::Block& secret) {
        return overlap(secret, row.point.block);
    };
    if (!row.secret && std::ranges::any_of(profile.secrets, touches)) {
        row.node.fail("this row overlaps one that is secret");
    }
}

/// Gives the row's point its span. Rows come by address, so only the last span can be shared.
void assign_span(PointRow& row, const ReadLimits& limits, std::vector<Span>& spans) {
    const modbus::Block& block = row.point.block;
    if (spans.empty()) {
        spans.push_back({block, row.alone, 0});
    } else if (Span& last = spans.back(); overlap(last.block, block)) {
        const int end = std::max(end_of(last.block), end_of(block));
        last.block.count = static_cast<std::uint16_t>(end - last.block.address);
        last.alone = last.alone || row.alone;
    } else {
        spans.push_back({block, row.alone, last.offset + last.block.count});
    }
    row.point.span = spans.size() - 1;

    const bool bits = modbus::holds_bits(block.table);
    const int limit = bits ? limits.bits : limits.registers;
    if (spans.back().block.count > limit) {
        row.node.fail(fmt::format("'{}' needs a read of {}, but {} is {}", row.point.info.name,
                                  spans.back().block.count, bits ? "max_bits" : "max_registers",
                                  limit));
    }
}

std::vector<Span> make_spans(std::vector<PointRow>& rows, const ReadLimits& limits) {
    std::vector<PointRow*> by_address;
    for (PointRow& row : rows) {
        if (!row.empty && !row.point.computed) {
            by_address.push_back(&row);
        }
    }
    std::ranges::sort(by_address, [](const PointRow* left, const PointRow* right) {
        return comes_before(left->point.block, right->point.block);
    });
    std::vector<Span> spans;
    for (PointRow* row : by_address) {
        assign_span(*row, limits, spans);
    }
    return spans;
}

void add_point(const Point& point, Group& group) {
    if (point.info.counter && !point.computed) {
        group.counters.push_back(group.points.size());
    }
    group.positions.emplace(point.info.name, group.points.size());
    group.points.push_back(point);
    group.published += point.hidden ? 0 : 1;
}

Group make_group(GroupRows& source, const Profile& profile) {
    Group group{.name = source.name, .spans = make_spans(source.rows, profile.limits)};
    for (const bool hidden : {false, true}) {
        for (const PointRow& row : source.rows) {
            if (!row.empty && row.point.hidden == hidden) {
                add_point(row.point, group);
            }
        }
    }
    PlanRules rules{.limits = profile.limits, .listed = profile.crossable};
    group.plan = plan_reads(group.spans, rules);
    rules.ascii = true;
    group.ascii_plan = plan_reads(group.spans, rules);
    return group;
}

} // namespace

void load_groups(const yaml::Node& root, const Description* newest, Profile& profile) {
    std::vector<GroupRows> groups = unfold_groups(root, profile);
    const bool has_any_alarm = unique_names(groups).contains("alarm");
    list_addresses(groups, profile);

    std::vector<Group> unpublished;
    for (GroupRows& source : groups) {
        for (const PointRow& row : source.rows) {
            check_apart_from_secrets(row, profile);
            if (std::optional<WriteCommand> command = command_for(row, root, profile)) {
                profile.commands.push_back(std::move(*command));
            }
        }
        if (!has_any_alarm) {
            add_any_alarm(source.rows);
        }
        Group group = make_group(source, profile);
        if (newest == nullptr ? group.published > 0 : newest->group_index(group.name).has_value()) {
            profile.groups.push_back(std::move(group));
        } else if (group.published > 0) {
            root.require("groups")
                .require(group.name)
                .fail("a group must have points at the newest firmware too");
        } else if (!group.points.empty()) {
            unpublished.push_back(std::move(group));
        }
    }
    profile.published = profile.groups.size();
    std::ranges::move(unpublished, std::back_inserter(profile.groups));
}

} // namespace busbar::profile
