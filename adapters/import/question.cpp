#include "import/question.hpp"

#include <set>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::importer {
namespace {

/// Without the place of the first question, which FileError adds.
std::string lines_of(const std::string& file, const std::vector<Question>& questions) {
    std::vector<std::string> lines;
    for (const Question& question : questions) {
        lines.emplace_back(lines.empty() ? question.text
                                         : FileError(file, question.line, question.text).what());
    }
    return text::join(lines, "\n");
}

} // namespace

OpenQuestions::OpenQuestions(const std::string& file, std::vector<Question> questions)
    : FileError(file, questions.front().line, lines_of(file, questions)),
      questions_(std::move(questions)) {}

std::optional<DeviceId> choose_device(const std::vector<DeviceId>& devices,
                                      const ImportOptions& options) {
    std::set<DeviceId> chosen(devices.begin(), devices.end());
    std::erase_if(chosen, [&](const DeviceId& each) {
        return !options.hub.empty() && each.hub != options.hub;
    });
    if (options.unit_id && (!options.any_single_device || chosen.size() != 1)) {
        std::erase_if(chosen, [&](const DeviceId& each) {
            return each.unit_id != std::to_string(*options.unit_id);
        });
    }
    return chosen.size() == 1 ? std::optional(*chosen.begin()) : std::nullopt;
}

std::string question_about(const std::vector<DeviceId>& devices) {
    std::set<std::string> choices;
    for (const DeviceId& each : devices) {
        std::vector<std::string> options;
        if (!each.hub.empty()) {
            options.push_back(fmt::format("--hub '{}'", each.hub));
        }
        if (text::parse_integer(each.unit_id) || options.empty()) {
            options.push_back("--unit " + each.unit_id);
        }
        choices.insert(text::join(options, " "));
    }
    return "a profile describes one device; choose it with " +
           text::join({choices.begin(), choices.end()}, " or ");
}

} // namespace busbar::importer
