#include "import/trial/trial.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "profile/load/profile_file.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using Outcome = TrialResult::Outcome;

struct Attempt {
    const Candidate* candidate = nullptr;
    Sample sample;
    /// The points that are not read or not plausible, with those that the candidate leaves out.
    int faults = 0;

    int plausible() const { return sample.count(Verdict::plausible); }
    bool all_plausible() const {
        return sample.count(Verdict::implausible) == 0 && plausible() > 0;
    }
    std::string changes() const {
        return text::join(candidate->changes, candidate->needs_edit ? " and " : " ");
    }
};

using Attempts = std::vector<Attempt>;

Task<Attempts> try_each(const std::vector<Candidate>& candidates, std::size_t points,
                        Sampler& sampler) {
    Attempts attempts;
    for (const Candidate& candidate : candidates) {
        const std::string& model = candidate.options.model;
        const profile::ProfilePtr profile =
            profile::ProfileFile::parse(result_of(candidate.list, model).profile, "the new profile")
                ->profile({.model = model});
        Attempt attempt{.candidate = &candidate};
        attempt.sample = co_await sampler.sample(profile);
        attempt.faults = attempt.sample.unread() + attempt.sample.count(Verdict::implausible) +
                         static_cast<int>(points) - static_cast<int>(attempt.sample.points.size());
        attempts.push_back(std::move(attempt));
    }
    co_return attempts;
}

/// Many devices answer both functions 03 and 04 from the same registers.
bool differ_only_in_table(const Attempt& one, const Attempt& other) {
    const auto without_table = [](const Attempt& attempt) {
        std::vector<std::string> changes = attempt.candidate->changes;
        std::erase_if(changes, [](const auto& change) { return change.starts_with("--table"); });
        return changes;
    };
    const auto same_value = [](const SampledPoint& left, const SampledPoint& right) {
        // A measurement moves between two reads.
        return left.value == right.value ||
               (left.value.is_number() && right.value.is_number() &&
                (left.value.number() - right.value.number()).abs() * 10 <
                    left.value.number().abs());
    };
    return without_table(one) == without_table(other) &&
           std::ranges::equal(one.sample.points, other.sample.points, same_value);
}

/// The attempts that make the whole list plausible, and that no other attempt beats. A wrong
/// address often gives zeros, so an attempt must also have as many plausible values as any that
/// has more faults.
Attempts best_of(const Attempts& attempts) {
    Attempts best;
    for (const Attempt& attempt : attempts) {
        const auto beats = [&](const Attempt& other) {
            const bool as_good = other.faults == attempt.faults && other.all_plausible();
            return other.faults < attempt.faults ||
                   (as_good ? attempt.candidate->rare && !other.candidate->rare
                            : other.plausible() > attempt.plausible());
        };
        const auto same = [&](const Attempt& kept) { return differ_only_in_table(kept, attempt); };
        if (attempt.all_plausible() && std::ranges::none_of(attempts, beats) &&
            std::ranges::none_of(best, same)) {
            best.push_back(attempt);
        }
    }
    // A wrong base and a wrong word order together look almost right: each value gets its own high
    // word and its neighbour's low word. The words that are not 0 hint at the right one, but prove
    // nothing.
    std::ranges::stable_sort(best, std::greater(),
                             [](const Attempt& each) { return each.sample.filled_words(); });
    return best;
}

std::string changes_of(const Attempts& attempts) {
    std::vector<std::string> changes;
    std::ranges::transform(attempts, std::back_inserter(changes), &Attempt::changes);
    return text::join(changes, ", or with ");
}

TrialResult result_with(const Attempt& attempt) {
    const Sample& sample = attempt.sample;
    const int read = static_cast<int>(sample.points.size()) - sample.unread();
    const int implausible = sample.count(Verdict::implausible);
    return {.outcome = read == 0 ? Outcome::unread : Outcome::usable,
            .imported = result_of(attempt.candidate->list, attempt.candidate->options.model),
            .sample = sample,
            .conclusions = {fmt::format(
                "Read {} of {} points. {}", read, sample.points.size(),
                implausible == 0 ? "No value is marked."
                                 : fmt::format("Implausible values: {}.", implausible))}};
}

/// If only refused points speak for another reading, the profile stays: a device may lack
/// registers.
void compare(const Attempt& given, Attempts others, TrialResult& result) {
    others.push_back(given);
    Attempts better = best_of(others);
    std::erase_if(better, [&](const Attempt& other) {
        return other.faults == given.faults &&
               other.sample.filled_words() <= given.sample.filled_words();
    });
    if (given.all_plausible() && !better.empty()) {
        result.conclusions.push_back(fmt::format("The list seems to fit the device better with {}. "
                                                 "Compare the values with the device's display.",
                                                 changes_of(better)));
    } else if (!better.empty()) {
        result.outcome = Outcome::wrong;
        result.conclusions.push_back(fmt::format(
            "The whole list is plausible with {}. {}", changes_of(better),
            better.front().candidate->needs_edit
                ? "The list states otherwise: correct it, or check that it is for this device."
                : "Try again with that, and compare the values with the device's display."));
    } else if (const Attempt& closest = *std::ranges::min_element(others, {}, &Attempt::faults);
               3 * closest.faults < given.faults) {
        result.conclusions.push_back(fmt::format(
            "With {}, only {} of the points would be implausible or not read. Try again with that.",
            closest.changes(), closest.faults));
    } else if (given.sample.count(Verdict::implausible) > 0 || result.outcome == Outcome::unread) {
        result.conclusions.emplace_back("No other word order or address base makes the whole list "
                                        "plausible. Check the table, the types and the scales.");
    }
}

} // namespace

Trial::Trial(std::string bytes, std::string file, ImportOptions options)
    : bytes_(std::move(bytes)), file_(std::move(file)), options_(std::move(options)),
      candidates_(candidates_of(bytes_, file_, options_)) {}

std::string Trial::open_questions() const {
    try {
        read_list(bytes_, file_, options_);
    } catch (const OpenQuestions& open) {
        return open.what();
    }
    return {};
}

Task<TrialResult> Trial::run(device::Session& session) const {
    Sampler sampler(session);
    const std::size_t points = std::ranges::max(candidates_, {}, [](const Candidate& each) {
                                   return each.list.registers.size();
                               }).list.registers.size();
    const Attempts attempts = co_await try_each(candidates_, points, sampler);
    const bool has_questions = !candidates_.front().changes.empty();
    if (!sampler.has_answered()) {
        TrialResult result = result_with(attempts.front());
        result.sample.points.clear();
        result.conclusions = {"The device was not read: " + sampler.silence()};
        if (has_questions) {
            result.outcome = Outcome::unsettled;
            result.conclusions.push_back(open_questions());
        }
        co_return result;
    }
    if (!has_questions) {
        TrialResult result = result_with(attempts.front());
        const auto alternatives = alternatives_to(candidates_.front(), bytes_, file_);
        const Attempts others = co_await try_each(alternatives, points, sampler);
        compare(attempts.front(), others, result);
        co_return result;
    }

    const Attempts best = best_of(attempts);
    const Attempt& shown =
        best.empty() ? *std::ranges::min_element(attempts, {}, &Attempt::faults) : best.front();
    TrialResult result = result_with(shown);
    if (best.size() == 1) {
        result.conclusions.push_back(
            fmt::format("The device settles what the list leaves open: {}", shown.changes()));
        co_return result;
    }
    result.outcome = Outcome::unsettled;
    result.conclusions.push_back(fmt::format("These are the values with {}.", shown.changes()));
    result.conclusions.push_back(
        best.empty()
            ? "No answer to these questions makes the whole list plausible:"
            : fmt::format("The whole list is plausible with {}. Compare the values with the "
                          "device's display, and answer these questions:",
                          changes_of(best)));
    result.conclusions.push_back(open_questions());
    co_return result;
}

} // namespace busbar::importer
