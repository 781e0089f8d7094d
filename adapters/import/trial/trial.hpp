#pragma once

#include <optional>
#include <string>
#include <vector>

#include "import/trial/candidates.hpp"
#include "import/trial/sample.hpp"

namespace busbar::importer {

struct TrialResult {
    enum class Outcome {
        usable,    ///< Nothing speaks against the profile as a whole.
        wrong,     ///< Another reading of the list fits the device, and this one does not.
        unread,    ///< The device gave no value.
        unsettled, ///< The device does not answer the list's open questions.
    };

    Outcome outcome = Outcome::usable;
    ImportResult imported;
    Sample sample;
    std::vector<std::string> conclusions; ///< One sentence for each line.
};

/// An import that is checked on the device, which also answers the questions that it can.
class Trial {
public:
    /// Throws as `import_profile` does, but not for a question that a device can answer.
    Trial(std::string bytes, std::string file, ImportOptions options);

    /// The unit id that the list gives to the device.
    std::optional<int> unit_id() const { return candidates_.front().list.unit_id; }
    /// Only reads.
    Task<TrialResult> run(device::Session& session) const;

private:
    std::string open_questions() const;

    std::string bytes_;
    std::string file_;
    ImportOptions options_;
    std::vector<Candidate> candidates_;
};

} // namespace busbar::importer
