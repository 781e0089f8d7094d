#include "mqtt/formats/busbar/retained_digest.hpp"

#include <charconv>
#include <utility>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::mqtt {

RetainedDigest::RetainedDigest(const std::string& marker) {
    const auto words = text::split(marker, ' ');
    if (words.size() != hashes_.size()) {
        return;
    }
    marker_ = marker;
    for (std::size_t i = 0; i < words.size(); ++i) {
        std::from_chars(words[i].begin(), words[i].end(), hashes_.at(i), 16);
    }
}

bool RetainedDigest::replace(Part part, const Message& message) {
    const std::size_t hash = std::hash<std::string>()(message.topic + '#' + message.payload);
    return std::exchange(hashes_.at(static_cast<std::size_t>(part)), hash) != hash;
}

std::optional<std::string> RetainedDigest::void_marker() {
    if (marker_.empty() || marker_ == text()) {
        return std::nullopt;
    }
    marker_.clear();
    return "void";
}

std::optional<std::string> RetainedDigest::on_result(SendResult result) {
    --unanswered_;
    if (result != SendResult::acknowledged) {
        hashes_ = {};
        return void_marker();
    }
    if (unanswered_ > 0 || hashes_ == decltype(hashes_){} || marker_ == text()) {
        return std::nullopt;
    }
    return marker_ = text();
}

std::string RetainedDigest::text() const {
    return fmt::format("{:x} {:x}", hashes_[0], hashes_[1]);
}

} // namespace busbar::mqtt
