#include "lovato_dcrj/tables.hpp"

#include <algorithm>

#include "support/embedded.hpp"

namespace busbar {
EmbeddedFiles dcrj_files();
}

namespace busbar::lovato_dcrj {
namespace {

yaml::Node parse_file(const std::string& name) {
    return yaml::parse(std::ranges::find(dcrj_files(), name, &EmbeddedFile::name)->content, name);
}

} // namespace

profile::ProfileFilePtr profile_file() {
    static const auto parsed =
        std::make_shared<const profile::ProfileFile>(parse_file("dcrj.yaml"));
    return parsed;
}

const adapters::ParameterTable& parameters_of(const std::string& model) {
    static const auto tables = [] {
        const auto file = parse_file("dcrj_parameters.yaml");
        std::map<std::string, adapters::ParameterTable> by_model;
        for (const auto& each : profile_file()->models()) {
            by_model[each] = adapters::load_parameters(file, {.model = each});
        }
        return by_model;
    }();
    return tables.at(model);
}

std::string event_text(int code) {
    static const auto texts = parse_file("dcrj_events.yaml");
    const auto* text = texts.find(std::to_string(code));
    return text != nullptr ? text->text() : "Unknown event";
}

} // namespace busbar::lovato_dcrj
