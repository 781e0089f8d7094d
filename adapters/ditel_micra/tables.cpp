#include "ditel_micra/tables.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/embedded.hpp"

namespace busbar {
EmbeddedFiles micra_files();
}

namespace busbar::ditel_micra {
namespace {

yaml::Node parse_file(const std::string& name) {
    return yaml::parse(std::ranges::find(micra_files(), name, &EmbeddedFile::name)->content, name);
}

/// The table's loader gives `{n}` two digits, as in Lovato's codes. The points' names have one
/// digit.
void drop_leading_zero(std::string& code) {
    if (const auto zero = code.find("_0"); zero != std::string::npos) {
        code.erase(zero + 1, 1);
    }
}

} // namespace

profile::ProfileFilePtr profile_file() {
    static const auto parsed =
        std::make_shared<const profile::ProfileFile>(parse_file("micra.yaml"));
    return parsed;
}

const adapters::ParameterTable& settings() {
    static const auto table = [] {
        auto rows =
            adapters::load_parameters(parse_file("micra_settings.yaml"),
                                      {.family_keys = {"bit", "digits", "current_choices"}});
        for (auto& row : rows) {
            drop_leading_zero(row.code);
        }
        return rows;
    }();
    return table;
}

const adapters::Parameter& setting(std::string_view code) {
    const auto* found = adapters::find_parameter(settings(), code);
    if (found == nullptr) {
        throw std::logic_error("the MICRA-E has no setting " + std::string(code));
    }
    return *found;
}

} // namespace busbar::ditel_micra
