#include "import/import.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <memory>

#include <fmt/core.h>

#include "app/commands/common.hpp"
#include "app/commands/subcommand.hpp"
#include "app/direct_device.hpp"
#include "app/table.hpp"
#include "import/notation/words.hpp"
#include "import/trial/trial.hpp"
#include "profile/load/words.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::app {
namespace {

using importer::TrialResult;

struct ImportArguments {
    std::string file;
    importer::ImportOptions options;
    BusArguments bus;
};

std::string model_name(const ImportArguments& given) {
    const std::string stem = importer::slug(std::filesystem::path(given.file).stem().string());
    const std::string model = given.options.model.empty()
                                  ? "my_" + (stem.empty() ? "device" : stem.substr(0, 60))
                                  : text::lower(given.options.model);
    require_argument(!adapters::Catalogue().has(model),
                     fmt::format("'{}' is a built-in model: give another name to --model", model));
    return model;
}

void print_lines(const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
        fmt::print(stderr, "{}\n", line);
    }
}

void print_import(const importer::ImportResult& imported) {
    fmt::print("{}", imported.profile);
    std::fflush(stdout); // So that the messages come last, also in one pipe with the profile.
    print_lines(imported.remarks);
    fmt::print(stderr, "imported {} point{}\n", imported.points, imported.points == 1 ? "" : "s");
}

TableRow row_of(const importer::SampledPoint& point) {
    constexpr std::size_t most_words = 4;
    constexpr std::size_t longest_number = 20;
    std::vector<std::string> words;
    for (const std::uint16_t word :
         std::span(point.words).first(std::min(most_words, point.words.size()))) {
        words.push_back(fmt::format("{:04X}", word));
    }
    std::string value = point.words.empty() ? point.failure : point.value.dump();
    if (point.value.is_number()) {
        value = value.size() > longest_number
                    ? fmt::format("{:g}", point.value.number().to_double())
                    : value;
        value += point.unit.empty() ? "" : ' ' + point.unit;
    }
    return {point.name,
            std::string(profile::table_words.of(point.block.table)),
            std::to_string(point.block.address),
            text::join(words, " ") + (point.words.size() > most_words ? " …" : ""),
            value,
            point.verdict == importer::Verdict::implausible ? "<- implausible" : ""};
}

/// The report goes to stderr, so that the user sees it while the profile goes into a file.
int print_trial(const TrialResult& result) {
    using enum TrialResult::Outcome;
    const bool withheld = result.outcome == wrong || result.outcome == unsettled;
    if (withheld) {
        print_lines(result.imported.remarks);
    } else {
        print_import(result.imported);
    }
    std::vector<TableRow> rows{{"point", "table", "wire address", "raw words", "value"}};
    std::ranges::transform(result.sample.points, std::back_inserter(rows), row_of);
    fmt::print(stderr, "\n");
    if (!result.sample.points.empty()) {
        print_table(rows, "", stderr);
        fmt::print(stderr, "\n");
    }
    print_lines(result.conclusions);
    if (result.outcome == wrong) {
        fmt::print(stderr, "The profile is not printed, because it would give wrong values.\n");
    }
    return result.outcome == usable ? 0 : (result.outcome == unsettled ? 2 : 1);
}

Task<> run_trial(const importer::Trial& trial, device::Session& session, TrialResult& result) {
    result = co_await trial.run(session);
}

int import_file(const ImportArguments& given) {
    importer::ImportOptions options = given.options;
    options.model = model_name(given);
    const std::string bytes = read_file(given.file);
    if (given.bus.url.empty()) {
        print_import(importer::import_profile(bytes, given.file, options));
        return 0;
    }
    options.any_single_device = true;
    const importer::Trial trial(bytes, given.file, options);
    TrialResult result;
    run_on_device(given.bus, options.unit_id.value_or(trial.unit_id().value_or(1)),
                  [&](device::Session& session) { return run_trial(trial, session, result); });
    return print_trial(result);
}

} // namespace

Subcommand import_command() {
    const auto given = std::make_shared<ImportArguments>();
    importer::ImportOptions& options = given->options;
    Subcommand command{
        .name = "import",
        .summary = "Print a profile made from a register list",
        .example = "busbar import registers.csv --model my_meter --address-base 1 --table input "
                   "> profiles/my_meter.yaml\n"
                   "busbar import registers.csv --model my_meter --try rtu:///dev/ttyUSB0 --unit 1 "
                   "> profiles/my_meter.yaml",
        .options =
            {
                {"FILE", "",
                 "A table in CSV or TSV, or a configuration of Home Assistant or ESPHome",
                 &given->file, true},
                {"--model", "NAME", "The name of the new model (default: my_ and the file's name)",
                 &options.model},
                {"--try", "URL",
                 "Read the device with the new profile, check the values, and settle open "
                 "questions",
                 &given->bus.url},
                {"--unit", "N",
                 "The unit id of the device to try, or to take from a file with several",
                 &options.unit_id},
                {"--address-base", "N", "The number that the list gives to wire address 0",
                 &options.address_base},
                {"--table", "T", "input, holding, coil or discrete, for rows that name no table",
                 &options.table},
                {"--type", "[WORD=]T",
                 "The type of rows that have no type, or the meaning of a word: 'int=i16', "
                 "'2=i16*0.1'",
                 &options.types},
                {"--order", "O",
                 "abcd, cdab, badc or dcba, for 32-bit and 64-bit values that name no byte order",
                 &options.order},
                {"--radix", "R", "10 or 16, for addresses such as 0010", &options.radix},
                {"--gain", "WAY",
                 "multiplies or divides, for a gain or a scale of 10, or a unit such as 10V",
                 &options.gain},
                {"--pairs", "WAY",
                 "join or separate, for two rows that may be a high and a low word",
                 &options.pairs},
                {"--column", "HEADING=MEANING",
                 "What a column holds, such as 'K=divisor', 'Reg=address' or 'Accuracy=ignore'",
                 &options.columns},
                {"--hub", "NAME",
                 "The hub or controller of the device, in a configuration with several",
                 &options.hub},
            },
        .run = [given] { return import_file(*given); },
        .quiet = true,
    };
    std::ranges::copy(given->bus.options(), std::back_inserter(command.options));
    return command;
}

} // namespace busbar::app
