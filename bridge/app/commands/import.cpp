#include "import/import.hpp"

#include <cstdio>
#include <memory>

#include <fmt/core.h>

#include "app/commands/subcommand.hpp"
#include "catalogue/catalogue.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::app {
namespace {

struct ImportArguments {
    std::string file;
    importer::ImportOptions options;
};

int import_file(const std::string& file, importer::ImportOptions options) {
    options.model = text::lower(options.model);
    if (adapters::Catalogue().has(options.model)) {
        throw Error(
            ErrorCode::bad_argument,
            fmt::format("'{}' is a built-in model: give another name to --model", options.model));
    }
    const importer::ImportResult imported =
        importer::import_profile(read_file(file), file, options);
    fmt::print("{}", imported.profile);
    for (const std::string& remark : imported.remarks) {
        fmt::print(stderr, "{}\n", remark);
    }
    fmt::print(stderr, "imported {} point{}\n", imported.points, imported.points == 1 ? "" : "s");
    return 0;
}

} // namespace

Subcommand import_command() {
    const auto given = std::make_shared<ImportArguments>();
    importer::ImportOptions& options = given->options;
    return {
        .name = "import",
        .summary = "Print a profile made from a register list",
        .example = "busbar import registers.csv --model my_meter --address-base 1 --table input "
                   "> profiles/my_meter.yaml",
        .options =
            {
                {"FILE", "", "A table in CSV or TSV, or a Home Assistant configuration",
                 &given->file, true},
                {"--model", "NAME", "The name of the new model", &options.model, true},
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
                 "multiplies or divides, for a gain or a scale of 10, or a unit such as V*10",
                 &options.gain},
                {"--unit", "N",
                 "The unit id of the device to import, if the file has several devices",
                 &options.unit_id},
                {"--hub", "NAME", "The hub of that device, in a Home Assistant configuration",
                 &options.hub},
            },
        .run = [given] { return import_file(given->file, given->options); },
    };
}

} // namespace busbar::app
