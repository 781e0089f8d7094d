#include "ditel_micra/tables.hpp"

#include <stdexcept>

#include "common/built_in.hpp"

namespace busbar::ditel_micra {
namespace {

/// The table's loader gives `{n}` two digits, as in Lovato's codes. The points' names have one
/// digit.
void drop_leading_zero(std::string& code) {
    if (const auto zero = code.find("_0"); zero != std::string::npos) {
        code.erase(zero + 1, 1);
    }
}

} // namespace

const adapters::ParameterTable& settings() {
    static const auto table = [] {
        auto rows =
            adapters::load_parameters(adapters::built_in_yaml("micra_settings.yaml"),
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
