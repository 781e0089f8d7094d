#pragma once

#include <optional>
#include <string>
#include <vector>

#include "import/import.hpp"
#include "support/file.hpp"

namespace busbar::importer {

/// Something that changes a value, and that the list does not state.
struct Question {
    int line = 0;
    std::string text; ///< It ends with the option that answers it.
    /// The option and its likely values, if a reading of the device can tell them apart.
    std::string option;
    std::vector<std::string> answers;
};

/// Stops an import. Its message has one line for each question.
class OpenQuestions : public FileError {
public:
    OpenQuestions(const std::string& file, std::vector<Question> questions);

    const std::vector<Question>& questions() const { return questions_; }

private:
    std::vector<Question> questions_;
};

/// The device that a row or an entity belongs to.
struct DeviceId {
    std::string hub;
    std::string unit_id;

    auto operator<=>(const DeviceId&) const = default;
};

/// A profile describes one device, and a list may have several. Returns the one that the options
/// choose, or none if they choose no single device.
std::optional<DeviceId> choose_device(const std::vector<DeviceId>& devices,
                                      const ImportOptions& options);
/// What to ask if `choose_device` returns none.
std::string question_about(const std::vector<DeviceId>& devices);

} // namespace busbar::importer
