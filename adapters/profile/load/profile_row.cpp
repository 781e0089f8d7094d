#include "profile/load/profile_row.hpp"

#include <fmt/core.h>

#include "profile/load/notation.hpp"
#include "profile/load/words.hpp"

namespace busbar::profile {

std::size_t ProfileRow::expanded_size() const {
    std::size_t size = node_->expanded_size();
    for (const yaml::Node* defaults : *defaults_) {
        size += defaults->expanded_size();
    }
    return size;
}

const yaml::Node* ProfileRow::find_map(std::string_view key) const {
    const yaml::Node* found = node_->find(key);
    for (auto each = defaults_->rbegin(); found == nullptr && each != defaults_->rend(); ++each) {
        found = (*each)->find(key);
    }
    return found == nullptr || found->is_null() ? nullptr : found;
}

const yaml::Node* ProfileRow::find(std::string_view key) const {
    const yaml::Node* found = find_map(key);
    if (found == nullptr) {
        return nullptr;
    }
    const yaml::Node& cell = selector_->column(*found);
    return cell.is_null() ? nullptr : &cell;
}

const yaml::Node& ProfileRow::require(std::string_view key) const {
    const yaml::Node* found = find(key);
    if (found == nullptr) {
        fail(fmt::format("'{}' is missing", key));
    }
    return *found;
}

bool ProfileRow::owns(std::string_view key) const {
    const yaml::Node* own = node_->find(key);
    return own != nullptr && !own->is_null();
}

std::string ProfileRow::text(std::string_view key, std::string fallback) const {
    if (const yaml::Node* found = find(key)) {
        return found->text();
    }
    return fallback;
}

bool ProfileRow::flag(std::string_view key, bool fallback) const {
    const yaml::Node* found = find(key);
    return found == nullptr ? fallback : found->boolean();
}

int ProfileRow::integer(std::string_view key, int min, int max, int fallback) const {
    const yaml::Node* found = find(key);
    return found == nullptr ? fallback : static_cast<int>(found->integer(min, max));
}

std::optional<Decimal> ProfileRow::number(std::string_view key) const {
    const yaml::Node* found = find(key);
    return found == nullptr ? std::nullopt : std::optional(number_in(*found));
}

void ProfileRow::refuse(std::initializer_list<std::string_view> keys, std::string_view what) const {
    for (const std::string_view key : keys) {
        if (owns(key)) {
            node_->require(key).fail(fmt::format("'{}' does not apply to {}", key, what));
        }
    }
}

const yaml::Node* admitted(const yaml::Node& entry, const Selector& selector) {
    if (!entry.is_list()) {
        if (!entry.is_map()) {
            entry.fail(fmt::format("'{}' must be a map of keys and values", entry.key()));
        }
        return selector.admits(entry) ? &entry : nullptr;
    }
    for (const yaml::Node& alternative : entry.items()) {
        if (const yaml::Node* found = admitted(alternative, selector)) {
            return found;
        }
    }
    return nullptr;
}

Defaults defaults_inside(const yaml::Node& section, Defaults outer,
                         const std::vector<std::string>& known) {
    if (const yaml::Node* own = section.find("defaults")) {
        own->allow_keys(known);
        outer.push_back(own);
    }
    return outer;
}

modbus::Table table_in(const yaml::Node& node) {
    static const std::vector<std::string> names(table_words.all.begin(), table_words.all.end());
    return static_cast<modbus::Table>(node.choice(names));
}

} // namespace busbar::profile
