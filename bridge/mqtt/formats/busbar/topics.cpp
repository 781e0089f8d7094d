#include "mqtt/formats/busbar/topics.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_topic_bytes = 256;
constexpr std::ptrdiff_t max_topic_levels = 32;

bool is_below(std::string_view topic, const std::string& parent) {
    return topic.starts_with(parent + '/');
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

} // namespace

bool is_plain_topic(std::string_view topic) {
    const auto forbidden = [](unsigned char c) {
        return c < ' ' || c == 0x7F || c == '+' || c == '#';
    };
    return !topic.empty() && topic.size() <= max_topic_bytes && !topic.starts_with('$') &&
           std::ranges::count(topic, '/') < max_topic_levels &&
           std::ranges::none_of(topic, forbidden) && text::is_utf8(topic);
}

Topics::Topics(const Settings& settings, std::string bridge)
    : bridge_(std::move(bridge)), prefix_(settings.prefix), root_(prefix_ + '/' + bridge_),
      discovery_prefix_(settings.discovery_prefix) {}

std::string Topics::of(std::string_view device, std::string_view kind,
                       std::string_view name) const {
    const bool usable = text::is_id(device);
    // This runs for every state, so it allocates only once.
    std::string topic;
    topic.reserve(root_.size() + device.size() + kind.size() + name.size() + 3);
    topic.append(root_).append("/").append(usable ? device : "-").append("/").append(kind);
    if (!name.empty()) {
        topic.append("/").append(name);
    }
    return topic;
}

std::string Topics::filter(std::string_view kind) const {
    return fmt::format("{}/+/{}/+", root_, kind);
}

std::optional<RequestTopic> Topics::parse(std::string_view topic) const {
    if (!is_below(topic, root_)) {
        return std::nullopt;
    }
    const auto levels = text::split(topic.substr(root_.size() + 1), '/');
    if (levels.size() != 3 && levels.size() != 4) {
        return std::nullopt;
    }
    return RequestTopic{.device = std::string(levels[0]),
                        .kind = std::string(levels[1]),
                        .name = std::string(levels[2]),
                        .index = levels.size() == 4 ? std::optional(std::string(levels[3]))
                                                    : std::nullopt};
}

std::optional<std::string> Topics::parse_query(std::string_view topic) const {
    const std::string parent = root_ + "/request";
    if (!is_below(topic, parent) || topic.rfind('/') != parent.size()) {
        return std::nullopt;
    }
    const std::string_view name = topic.substr(parent.size() + 1);
    const bool is_own = is_among(name, {"status", "info", "event", "progress", "result", "reply"});
    return std::string(is_own ? "" : name);
}

bool Topics::may_respond_on(std::string_view topic) const {
    if (!is_plain_topic(topic) || is_below(topic, discovery_prefix_) ||
        is_below(topic, "homeassistant")) {
        return false;
    }
    // This also protects the topics of other bridges on the broker.
    if (!is_below(topic, prefix_) && !is_below(topic, "busbar")) {
        return true;
    }
    const auto levels = text::split(topic, '/');
    const auto from_end = [&levels](std::size_t place) {
        return place <= levels.size() ? levels[levels.size() - place] : std::string_view();
    };
    return !is_among(from_end(1), {"status", "info", "health", "event"}) &&
           !is_among(from_end(2), {"command", "request", "state", "backlog", "value", "marker"}) &&
           from_end(3) != "command";
}

} // namespace busbar::mqtt
