#include "import/import.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/charset.hpp"
#include "import/format.hpp"
#include "import/notation/type_names.hpp"
#include "import/register_list.hpp"
#include "model/error.hpp"
#include "profile/load/profile_file.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

constexpr std::size_t largest_list = std::size_t{4} << 20;
constexpr std::ptrdiff_t most_lines = 100'000;

void require(bool valid, const std::string& rule) {
    if (!valid) {
        throw Error(ErrorCode::bad_argument, rule);
    }
}

void check(const ImportOptions& options) {
    require(text::is_id(options.model), "--model takes a name of a-z, 0-9, _ and -");
    require(!options.address_base ||
                (*options.address_base >= 0 && *options.address_base < 500'000),
            "--address-base takes the list's number for wire address 0, such as 0, 1 or 40001");
    require(!options.radix || *options.radix == 10 || *options.radix == 16, "--radix is 10 or 16");
    require(options.table.empty() || parse_table(options.table),
            "--table is input, holding, coil or discrete");
    require(options.order.empty() || parse_order(options.order),
            "--order is abcd, cdab, badc or dcba");
    require(options.gain.empty() || options.gain == "multiplies" || options.gain == "divides",
            "--gain is multiplies or divides");
    require(options.pairs.empty() || options.pairs == "join" || options.pairs == "separate",
            "--pairs is join or separate");
}

RegisterList read_text(std::string_view bytes, const std::string& file,
                       const ImportOptions& options) {
    const auto [content, assumed_charset] = decode_list(bytes, file);
    if (text::trim(content).empty()) {
        throw FileError(file, 0, "is empty");
    }
    if (std::ranges::count(content, '\n') > most_lines) {
        throw FileError(file, 0, fmt::format("has more than {} lines", most_lines));
    }
    // A configuration gets the bytes, since YAML must be Unicode.
    if (const ListFormat format = format_of(content, file); format != ListFormat::sheet) {
        return format == ListFormat::esphome ? from_esphome(bytes, file, options)
                                             : from_home_assistant(bytes, file, options);
    }
    RegisterList list = from_sheet(content, file, options);
    if (!assumed_charset.empty()) {
        list.remark({file}, fmt::format("the file is not UTF-8, so it was read as {}; if names or "
                                        "units look wrong, save it as 'CSV UTF-8'",
                                        assumed_charset));
    }
    return list;
}

std::string no_rows(const RegisterList& list) {
    constexpr std::size_t most_shown = 10;
    std::string cause = "no row can be imported";
    for (std::size_t i = 0; i < std::min(most_shown, list.remarks.size()); ++i) {
        cause += "\n" + list.remarks[i];
    }
    return cause;
}

} // namespace

RegisterList read_list(std::string_view bytes, const std::string& file,
                       const ImportOptions& options) {
    check(options);
    refuse_documents(bytes, file);
    if (bytes.size() > largest_list) {
        throw FileError(file, 0,
                        fmt::format("is larger than {} MB: keep only the rows of one device",
                                    largest_list >> 20));
    }
    RegisterList list = read_text(bytes, file, options);
    if (list.registers.empty()) {
        throw FileError(file, 0, no_rows(list));
    }
    return list;
}

ImportResult import_profile(std::string_view bytes, const std::string& file,
                            const ImportOptions& options) {
    ImportResult imported = result_of(read_list(bytes, file, options), options.model);
    // A profile that does not load must not be printed.
    profile::ProfileFile::parse(imported.profile, "the profile made from " + file)
        ->profile({.model = options.model});
    return imported;
}

} // namespace busbar::importer
