#include "history/past.hpp"

namespace busbar::history {

void store_past(Archive& archive, const Past& past, const std::vector<std::string>& points,
                Moment now) {
    const auto layout = std::make_shared<const Layout>(past.description, points);
    std::vector<std::vector<Value>> groups;
    for (const GroupInfo& group : past.description->groups) {
        groups.emplace_back(group.points.size());
    }
    const auto poll = [&](Samples& samples, Timestamp time, Duration period) {
        for (const Layout::Point& point : layout->points) {
            groups[point.group][point.position] = past.value_at(*point.info, time);
        }
        for (std::size_t group = 0; group < groups.size(); ++group) {
            samples.add(group, time, groups[group]);
            samples.add_energy(group, {time, now.instant - (now.time - time)}, period,
                               groups[group]);
        }
    };

    const Timestamp first_minute =
        interval_at(now.time - std::chrono::days(1), Step::quarter, {}).from;
    Timestamp start = interval_at(now.time - past.length, Step::quarter, {}).from;
    const auto next = [&]() -> std::optional<Samples> {
        if (start >= now.time) {
            return std::nullopt;
        }
        const auto length = length_of(start < first_minute ? Step::quarter : Step::minute);
        Samples samples{layout};
        for (const Timestamp time : {start, start + length / 2}) {
            if (time < now.time) {
                poll(samples, time, length / 2);
            }
        }
        start += length;
        return samples;
    };
    archive.add_past(past.device, next, first_minute);
}

} // namespace busbar::history
