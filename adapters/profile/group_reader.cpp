#include "profile/group_reader.hpp"

#include <algorithm>
#include <array>

#include "modbus/pdu.hpp"
#include "profile/exponents.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

/// A device that refused a point while it booted, or before a module was added, may have the point
/// later.
constexpr std::chrono::minutes retry_after{10};

void report_lacking(const Profile& profile, const Group& group, const Read& read,
                    const RegisterImage& image) {
    constexpr std::size_t most_named = 8;
    std::vector<std::string> names;
    for (const Point& point : group.points) {
        if (!point.computed && point.span >= read.first && point.span < read.last &&
            !image.has(group.spans[point.span])) {
            names.push_back(point.info.name);
        }
    }
    if (const std::size_t count = names.size(); count > 0) {
        names.resize(std::min(count, most_named));
        log::info("{}: the device refuses these points, which stay null: {}{}",
                  profile.variant.model, text::join(names),
                  count > most_named ? fmt::format(" and {} more", count - most_named) : "");
    }
}

} // namespace

RegisterImage::RegisterImage(const Group& group)
    : words_(group.spans.empty() ? 0 : group.spans.back().offset + group.spans.back().block.count),
      present_(words_.size()) {}

void RegisterImage::store(const std::vector<Span>& spans, const Read& read,
                          const modbus::Words& words) {
    for (const Span& span : std::span(spans).subspan(read.first, read.last - read.first)) {
        std::ranges::copy(
            std::span(words).subspan(span.block.address - read.block.address, span.block.count),
            std::span(words_).subspan(span.offset).begin());
        present_[span.offset] = true;
    }
}

Value RegisterImage::value_of(const Group& group, const Point& point,
                              const Rescales& rescales) const {
    if (point.computed || !has(group.spans[point.span])) {
        return {};
    }
    const Span& span = group.spans[point.span];
    const std::size_t first = span.offset + point.block.address - span.block.address;
    const auto words = std::span(words_).subspan(first);
    if (!point.exponent) {
        return decode_point(point, rescales, words);
    }
    const auto factor = power_of_ten(value_of(group, group.points[*point.exponent], rescales));
    if (!factor) {
        return {};
    }
    const Point scaled{.tag = point.tag, .encoding = rescaled(point.encoding, {.factor = *factor})};
    return decode_point(scaled, rescales, words);
}

Value decode_point(const Point& point, const Rescales& rescales,
                   std::span<const std::uint16_t> words) {
    const auto found = point.tag.empty() ? rescales.end() : rescales.find(point.tag);
    return found == rescales.end() ? decode(point.encoding, words)
                                   : decode(rescaled(point.encoding, found->second), words);
}

bool lacks_registers(const device::ExceptionReply& refusal) {
    namespace code = modbus::exception;
    return refusal.exception() == code::illegal_function ||
           refusal.exception() == code::illegal_address ||
           refusal.exception() == code::illegal_value;
}

device::Handling handling_for(const Profile& profile) {
    return profile.recheck ? device::Handling::recheck : device::Handling::usual;
}

Task<RegisterImage> GroupReader::fetch(device::Session& session, ProfilePtr profile,
                                       std::size_t index) {
    const Group& group = profile->groups.at(index);
    RegisterImage image(group);
    const Fetch fetch{&session, profile.get(), &group.spans, &image};
    const std::shared_ptr<const ReadPlan> reads = plan(profile, index, session.ascii());
    if (!refused_.empty()) {
        // With nothing else to read, only a retry can show that the device is still there.
        co_await retry_one(fetch, reads->empty());
    }
    for (const Read& read : *reads) {
        const bool answered = co_await try_read(fetch, read);
        if (!answered) {
            co_await isolate(fetch, read);
            report_lacking(*profile, group, read, image);
        }
    }
    co_return image;
}

std::shared_ptr<const ReadPlan> GroupReader::plan(const ProfilePtr& profile, std::size_t index,
                                                  bool ascii) const {
    const Group& group = profile->groups.at(index);
    if (refused_.empty()) {
        return {profile, ascii ? &group.ascii_plan : &group.plan};
    }
    std::shared_ptr<const ReadPlan>& own = plans_[{index, ascii}];
    if (!own) {
        own = std::make_shared<const ReadPlan>(plan_reads(group.spans, rules(*profile, ascii)));
    }
    return own;
}

Task<bool> GroupReader::try_read(Fetch fetch, Read read) {
    try {
        const modbus::Words words =
            co_await fetch.session->read(read.block, handling_for(*fetch.profile));
        fetch.image->store(*fetch.spans, read, words);
    } catch (const device::ExceptionReply& refusal) {
        if (!lacks_registers(refusal)) {
            throw;
        }
        co_return false;
    }
    co_return true;
}

/// Halves a refused read until the cause is found. A single refusal is not recorded, because its
/// cause may be a damaged request.
Task<> GroupReader::isolate(Fetch fetch, Read refused) {
    const std::vector<Span>& spans = *fetch.spans;
    modbus::Block cause = refused.block;
    if (refused.last - refused.first > 1) {
        const std::size_t middle = (refused.first + refused.last) / 2;
        const std::array halves{read_of(spans, refused.first, middle),
                                read_of(spans, middle, refused.last)};
        bool found = false;
        for (const Read& half : halves) {
            const bool answered = co_await try_read(fetch, half);
            if (!answered) {
                found = true;
                co_await isolate(fetch, half);
            }
        }
        if (found) {
            co_return;
        }
        // Each half can be read, so the cause is the gap between them, or the length.
        cause = spans[middle].block;
        cause.count = 0;
    }
    const bool answered = co_await try_read(fetch, refused);
    if (!answered) {
        note_refusal(cause, fetch.session->now());
    }
}

Task<> GroupReader::retry_one(Fetch fetch, bool due_or_not) {
    const std::vector<Span>& spans = *fetch.spans;
    const Instant now = fetch.session->now();
    for (const RefusedBlock& refused : refused_) {
        if (refused.block.count == 0 || (now < refused.retry_at && !due_or_not)) {
            continue;
        }
        const modbus::Block block = refused.block;
        const auto span = std::ranges::find_if(
            spans, [&](const Span& each) { return covers(each.block, block); });
        if (span == spans.end()) {
            continue;
        }
        const auto index = static_cast<std::size_t>(span - spans.begin());
        const Read read = read_of(spans, index, index + 1);
        // `refused_` may change while this waits, so the loop ends here.
        const bool answered = co_await try_read(fetch, read);
        if (answered) {
            // The other refused registers may now be readable too.
            refused_.clear();
            plans_.clear();
        } else {
            note_refusal(block, now);
        }
        co_return;
    }
}

void GroupReader::note_refusal(modbus::Block block, Instant now) {
    // The newest goes last, so that retries take turns.
    if (std::erase_if(refused_, [&](const RefusedBlock& each) { return each.block == block; }) ==
        0) {
        plans_.clear();
    }
    refused_.push_back({block, now + retry_after});
}

PlanRules GroupReader::rules(const Profile& profile, bool ascii) const {
    PlanRules rules{.limits = profile.limits, .ascii = ascii, .listed = profile.crossable};
    for (const RefusedBlock& each : refused_) {
        rules.refused.push_back(each.block);
    }
    return rules;
}

} // namespace busbar::profile
