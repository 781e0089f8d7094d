#include "profile/load/selector.hpp"

#include <fmt/core.h>

#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

/// Sets may name sets; this limit stops a set that names itself.
constexpr int max_depth = 8;
/// Each byte of a condition is compared with the names of the models and the sets.
constexpr std::size_t cost_of_a_byte = 16;

bool is_model(const yaml::Node& file, std::string_view name) {
    if (const yaml::Node* models = file.find("models")) {
        return find_ignoring_case(*models, name) != nullptr;
    }
    const yaml::Node* model = file.find("model");
    return model != nullptr && text::equal_ignoring_case(model->text(), name);
}

[[noreturn]] void fail_unknown(const yaml::Node& file, std::string_view name,
                               const yaml::Node& place) {
    std::vector<std::string> known = keys_under(file, "models");
    for (const std::string& set : keys_under(file, "sets")) {
        known.push_back(set);
    }
    place.fail(fmt::format("'{}' is no model or set of this profile{}", name,
                           known.empty() ? "" : text::suggestion(name, known)));
}

bool option_holds(const yaml::Node& file, const Variant& variant, std::string_view term,
                  const yaml::Node& place) {
    const std::string name(term.substr(0, term.find('=')));
    const std::string value = option_value(term.substr(name.size() + 1));
    const auto chosen = variant.options.find(name);
    if (chosen == variant.options.end()) {
        place.fail(fmt::format("'{}' is not one of this profile's options", name));
    }
    for (const yaml::Node& each : file.require("options").require(name).items()) {
        if (option_value(each.text()) == value) {
            return chosen->second == value;
        }
    }
    place.fail(fmt::format("the option '{}' has no value '{}'", name, value));
}

bool bound_holds(const yaml::Node& file, const Variant& variant, std::string_view term,
                 const yaml::Node& place) {
    const std::string_view subject = term.substr(0, term.find_first_of("<>"));
    const std::string_view bound = term.substr(subject.size());
    const bool since = bound.starts_with(">=");
    const auto firmware = text::parse_integer(bound.substr(since ? 2 : 1));
    if (!firmware || (!since && !bound.starts_with('<'))) {
        place.fail(fmt::format("'{}' is not a firmware bound such as model>=5 or model<5", term));
    }
    if (subject != "firmware" && !is_model(file, subject)) {
        fail_unknown(file, subject, place);
    }
    const bool about_us = subject == "firmware" || text::lower(subject) == variant.model;
    return about_us && since == (variant.firmware >= *firmware);
}

} // namespace

Selector::Selector(yaml::Node file, Variant variant, LoadBudget* budget)
    : file_(std::move(file)), variant_(std::move(variant)), budget_(budget) {}

bool Selector::holds(std::string_view condition) const {
    return holds(condition, file_, 0);
}

bool Selector::admits(const yaml::Node& map) const {
    const yaml::Node* when = map.find("when");
    const yaml::Node* unless = map.find("unless");
    const bool wanted = when == nullptr || any_holds(*when, 0);
    const bool barred = unless != nullptr && any_holds(*unless, 0);
    return wanted && !barred;
}

const yaml::Node& Selector::column(const yaml::Node& node) const {
    if (!node.is_map()) {
        return node; // NOLINT(bugprone-return-const-ref-from-parameter): as a cell would be.
    }
    for (const yaml::Node& cell : node.entries()) {
        if (cell.key() == "else" || holds(cell.key(), cell, 0)) {
            return cell;
        }
    }
    node.fail(fmt::format("'{}' has no value for {}; add 'else'", node.key(), variant_.model));
}

// Neither of the next two functions stops at the first answer, so that a misspelt term is always
// noticed.

bool Selector::any_holds(const yaml::Node& conditions, int depth) const {
    bool any = false;
    for (const yaml::Node& condition : conditions.one_or_many()) {
        any = holds(condition.text(), condition, depth) || any;
    }
    return any;
}

bool Selector::holds(std::string_view condition, const yaml::Node& place, int depth) const {
    if (budget_ != nullptr) {
        budget_->spend(cost_of_a_byte * (condition.size() + 4), place);
    }
    bool all = true;
    for (const std::string_view term : text::split(condition, ' ')) {
        all = (term.empty() || term_holds(term, place, depth)) && all;
    }
    return all;
}

bool Selector::term_holds(std::string_view term, const yaml::Node& place, int depth) const {
    if (term.find_first_of("<>") != std::string_view::npos) {
        return bound_holds(file_, variant_, term, place);
    }
    if (term.find('=') != std::string_view::npos) {
        return option_holds(file_, variant_, term, place);
    }
    if (is_model(file_, term)) {
        return text::lower(term) == variant_.model;
    }
    const yaml::Node* sets = file_.find("sets");
    const yaml::Node* set = sets == nullptr ? nullptr : sets->find(term);
    if (set == nullptr) {
        fail_unknown(file_, term, place);
    }
    if (depth == max_depth) {
        set->fail(fmt::format("the set '{}' contains itself", term));
    }
    return any_holds(*set, depth + 1);
}

} // namespace busbar::profile
