#include "delivery/quarantine.hpp"

#include <algorithm>

namespace busbar::delivery {
namespace {

using namespace std::chrono_literals;

constexpr Duration short_term = 4s;
constexpr int short_terms = 3;
constexpr Duration long_term = 2min;
constexpr Duration longest_term_for_size = 1h;
/// Every broker takes a message of this size.
constexpr std::size_t small_message = 4096;
/// A released suspect that is not sent again is forgotten.
constexpr Duration probation = 10min;

} // namespace

const Quarantine::Entry* Quarantine::entry_for(const std::string& address,
                                               std::size_t bytes) const {
    auto found = bytes >= large_bytes_ ? entries_.find({}) : entries_.end();
    if (found == entries_.end()) {
        found = entries_.find(address);
    }
    return found == entries_.end() ? nullptr : &found->second;
}

std::optional<SendResult> Quarantine::verdict(const std::string& address, std::size_t bytes) const {
    const Entry* entry = entries_.empty() ? nullptr : entry_for(address, bytes);
    return entry != nullptr && entry->held ? std::optional(entry->verdict) : std::nullopt;
}

bool Quarantine::is_suspect(const std::string& address, std::size_t bytes) const {
    const Entry* entry = entry_for(address, bytes);
    return entry != nullptr && entry->verdict == SendResult::set_aside;
}

bool Quarantine::has_suspects() const {
    return std::ranges::any_of(
        entries_, [](const auto& each) { return each.second.verdict == SendResult::set_aside; });
}

void Quarantine::refuse(const std::string& address, Instant now) {
    entries_.try_emplace(address, Entry{.verdict = SendResult::refused, .until = now + long_term});
}

void Quarantine::set_aside(const std::string& address, Instant now) {
    Entry& entry = entries_[address];
    if (entry.held && entry.offences > 0) {
        return;
    }
    entry.term = ++entry.offences <= short_terms ? short_term : std::min(4 * entry.term, long_term);
    entry.held = true;
    entry.until = now + entry.term;
}

bool Quarantine::blame(const std::string& address, std::size_t bytes, Instant now) {
    if (bytes <= std::max(small_message, largest_acknowledged_)) {
        set_aside(address, now);
        return false;
    }
    const auto [found, is_new] = entries_.try_emplace({});
    Entry& entry = found->second;
    large_bytes_ = is_new ? bytes : std::min(large_bytes_, bytes);
    entry.term = std::clamp(2 * entry.term, long_term / 2, longest_term_for_size);
    entry.held = true;
    entry.until = now + entry.term;
    return true;
}

void Quarantine::on_acknowledged(const std::string& address, std::size_t bytes) {
    largest_acknowledged_ = std::max(largest_acknowledged_, bytes);
    std::erase_if(entries_, [&](const auto& each) {
        return !each.second.held &&
               (each.first.empty() ? bytes >= large_bytes_ : each.first == address);
    });
}

void Quarantine::forget_history() {
    largest_acknowledged_ = 0;
    for (auto& [address, entry] : entries_) {
        entry.offences = 0;
    }
}

void Quarantine::on_connected(Instant now) {
    for (auto& [address, entry] : entries_) {
        if (entry.held && entry.term == short_term) {
            entry.until = now + short_term;
        }
    }
}

bool Quarantine::release(Instant now) {
    bool released = false;
    for (auto& [address, entry] : entries_) {
        if (entry.held && now >= entry.until) {
            entry.held = false;
            released = true;
        }
    }
    std::erase_if(entries_, [now](const auto& each) {
        const Entry& entry = each.second;
        return !entry.held &&
               (entry.verdict == SendResult::refused || now >= entry.until + probation);
    });
    return released;
}

} // namespace busbar::delivery
