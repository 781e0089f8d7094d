#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "device/session.hpp"
#include "profile/profile.hpp"

namespace busbar::profile {

/// The registers of one group, as one reading found them.
class RegisterImage {
public:
    explicit RegisterImage(const Group& group);

    /// Keeps the words of each span that the read covers.
    void store(const std::vector<Span>& spans, const Read& read, const modbus::Words& words);
    void drop(const Span& span) { present_[span.offset] = false; }
    bool has(const Span& span) const { return present_[span.offset]; }
    /// Null if the point's registers were not read.
    Value value_of(const Group& group, const Point& point, const Rescales& rescales = {}) const;

private:
    modbus::Words words_;
    std::vector<bool> present_; ///< By a span's offset.
};

/// Whether the device says that it lacks what was asked for, rather than that it failed.
bool lacks_registers(const device::ExceptionReply& refusal);
/// Decodes the point with the scale that its tag has now.
Value decode_point(const Point& point, const Rescales& rescales,
                   std::span<const std::uint16_t> words);
device::Handling handling_for(const Profile& profile);

/// Fetches one device's groups, and learns which of their registers the device refuses. It serves
/// profiles of one layout. The Asio thread only; several fetches may be suspended at once.
class GroupReader {
public:
    Task<RegisterImage> fetch(device::Session& session, ProfilePtr profile, std::size_t index);
    std::shared_ptr<const ReadPlan> plan(const ProfilePtr& profile, std::size_t index,
                                         bool ascii) const;

private:
    /// One fetch in progress. It points into the frame of `fetch`, which outlives its steps.
    struct Fetch {
        device::Session* session;
        const Profile* profile;
        const std::vector<Span>* spans;
        RegisterImage* image;
    };

    struct RefusedBlock {
        modbus::Block block; ///< Its length is 0 if only a read across it is refused.
        Instant retry_at;
    };

    static Task<bool> try_read(Fetch fetch, Read read);
    Task<> isolate(Fetch fetch, Read refused);
    Task<> retry_one(Fetch fetch, bool due_or_not);
    void note_refusal(modbus::Block block, Instant now);
    PlanRules rules(const Profile& profile, bool ascii) const;

    std::vector<RefusedBlock> refused_;
    /// By group and framing, for as long as `refused_` stays as it is.
    mutable std::map<std::pair<std::size_t, bool>, std::shared_ptr<const ReadPlan>> plans_;
};

} // namespace busbar::profile
