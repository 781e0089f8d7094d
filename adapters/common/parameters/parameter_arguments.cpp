#include "common/parameters/parameter_arguments.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::adapters {
namespace {

[[noreturn]] void refuse(const std::string& cause) {
    throw Error(ErrorCode::bad_argument, cause);
}

Parameter find_typed(const ParameterStore& store, const std::string& code, const Json& type) {
    if (!type.is_null() && !type.is_text()) {
        refuse(fmt::format("the type of {} must be text", code));
    }
    return store.find(code, type.is_text() ? type.text() : "");
}

/// An adjustable parameter can be checked only after the device's other settings are read.
void check_value(const ParameterSetting& setting) {
    if (!setting.parameter.adjustable) {
        to_raw(setting.parameter, setting.value);
    }
}

bool is_surely_valid(const ParameterSetting& setting) {
    try {
        check_value(setting);
    } catch (const Error&) {
        return false;
    }
    return !setting.parameter.adjustable;
}

/// `{"code", "type"}`, or the text `CODE` or `CODE:TYPE`.
ListedParameter listed_parameter(const ParameterStore& store, const Json& item) {
    if (!item.is_text()) {
        return {named_parameter(store, item), item["type"]};
    }
    const std::size_t colon = item.text().find(':');
    const Json type = colon == std::string::npos ? Json() : Json(item.text().substr(colon + 1));
    return {find_typed(store, item.text().substr(0, colon), type), type};
}

/// A file saved from `curl` holds the whole job, whose result is the backup.
const Json& backup_in(const Json& arguments) {
    const Json& given = arguments["backup"];
    return given.find("result") != nullptr ? given["result"] : given;
}

/// Whether the code has the form of the family's codes, but this model does not have it. Anything
/// else that the table lacks is a typing mistake, or comes from another family.
bool is_of_other_model(const ParameterTable& table, std::string_view code) {
    const auto prefix_of = [](std::string_view text) {
        return text.substr(0, text.find_first_of("0123456789"));
    };
    const std::string_view prefix = prefix_of(code);
    const std::string_view numbers = code.substr(prefix.size());
    return !table.empty() && text::equal_ignoring_case(prefix, prefix_of(table.front().code)) &&
           !numbers.empty() && numbers.find_first_not_of("0123456789.") == std::string_view::npos &&
           find_parameter(table, code) == nullptr;
}

/// Null if the entry is to be restored.
Json reason_to_skip(const ParameterStore& store, const ParameterSetting& setting, const Json& entry,
                    const Json& arguments) {
    if ((setting.parameter.secret || store.table().empty()) &&
        setting.value == Json(masked_value)) {
        return "masked";
    }
    if (setting.parameter.communication && arguments["communication"] != Json(true)) {
        return "communication";
    }
    if (entry["out_of_range"] == Json(true) && !is_surely_valid(setting)) {
        return "out_of_range";
    }
    if (entry.find("value") != nullptr && setting.value.is_null()) {
        return "no_value";
    }
    return nullptr;
}

/// Uses the manual's order, because later parameters may depend on earlier parameters. The
/// communication parameters come last, because they may disconnect the bridge.
void order_for_writing(std::vector<ParameterSetting>& settings, const ParameterTable& table) {
    std::ranges::stable_sort(settings, {}, [&](const ParameterSetting& setting) {
        const auto row = std::ranges::find(table, setting.parameter.code, &Parameter::code);
        return std::pair(setting.parameter.communication, row);
    });
}

/// A mistyped code, or any code of a family with no table, may be that of a password. So a value is
/// shown only if its code is known not to be secret.
bool may_be_secret(const ParameterStore& store, const Json& code) {
    const Parameter* known = code.is_text() ? find_parameter(store.table(), code.text()) : nullptr;
    return known == nullptr || known->secret;
}

Json masked_except(const Json& given, std::initializer_list<std::string_view> harmless) {
    if (!given.is_object()) {
        return given.is_null() ? given : Json(masked_value);
    }
    Json shown = Json::object();
    for (const auto& [key, value] : given.members()) {
        const bool is_harmless = std::ranges::find(harmless, key) != harmless.end();
        shown.add(key, is_harmless ? value : Json(masked_value));
    }
    return shown;
}

/// Keeps only the model and the values, so that the audit record stays small.
Json masked_backup(const ParameterStore& store, const Json& backup) {
    if (!backup["parameters"].is_object()) {
        return masked_value;
    }
    Json values = Json::object();
    for (const auto& [code, entry] : backup["parameters"].members()) {
        const Json& value = entry.is_object() ? entry["value"] : entry;
        values.add(code, may_be_secret(store, code) ? Json(masked_value) : value);
    }
    return Json::object({{"model", backup["model"]}, {"parameters", values}});
}

} // namespace

Parameter named_parameter(const ParameterStore& store, const Json& arguments) {
    if (!arguments["code"].is_text()) {
        refuse("a parameter is named by its 'code', as text");
    }
    return find_typed(store, arguments["code"].text(), arguments["type"]);
}

ParameterSetting setting_to_write(const ParameterStore& store, const Json& arguments) {
    ParameterSetting setting{named_parameter(store, arguments), arguments["value"]};
    check_value(setting);
    return setting;
}

std::vector<ListedParameter> parameters_to_back_up(const ParameterStore& store,
                                                   const Json& arguments) {
    std::vector<ListedParameter> listed;
    if (arguments["parameters"].is_null()) {
        for (const Parameter& parameter : store.table()) {
            listed.push_back({parameter, nullptr});
        }
    } else {
        for (const Json& item : arguments["parameters"].items()) {
            listed.push_back(listed_parameter(store, item));
        }
    }
    if (listed.empty()) {
        refuse("'parameters' names nothing to back up");
    }
    return listed;
}

RestorePlan plan_restore(const ParameterStore& store, const std::string& model,
                         const Json& arguments) {
    const Json& backup = backup_in(arguments);
    if (!backup["parameters"].is_object()) {
        refuse("'backup' must be a result of backup_parameters, with its 'parameters' by code");
    }
    if (!backup["model"].is_null() && backup["model"] != Json(model)) {
        refuse(fmt::format("the backup is of the model {}, and this device is a {}; take 'model' "
                           "out of the backup to restore it anyway",
                           backup["model"].dump(), model));
    }
    RestorePlan plan;
    std::set<std::string> seen;
    for (const auto& [code, entry] : backup["parameters"].members()) {
        if (is_of_other_model(store.table(), code)) {
            plan.skipped.add(code, "unsupported");
            continue;
        }
        ParameterSetting setting{find_typed(store, code, entry["type"]),
                                 entry.is_object() ? entry["value"] : entry};
        if (!seen.insert(setting.parameter.code).second) {
            refuse(fmt::format("the backup holds {} twice", setting.parameter.code));
        }
        if (Json reason = reason_to_skip(store, setting, entry, arguments); !reason.is_null()) {
            plan.skipped.add(setting.parameter.code, std::move(reason));
        } else {
            check_value(setting);
            plan.settings.push_back(std::move(setting));
        }
    }
    order_for_writing(plan.settings, store.table());
    return plan;
}

void check_restore(const ParameterStore& store, const std::string& model, const Json& arguments) {
    if (arguments["backup"].is_null() == arguments["snapshot"].is_null()) {
        refuse("restore_parameters needs either the argument 'backup' or the argument 'snapshot'");
    }
    if (arguments["snapshot"].is_null()) {
        plan_restore(store, model, arguments);
    }
}

Json masked_setting(const ParameterStore& store, const Json& arguments) {
    return may_be_secret(store, arguments["code"])
               ? masked_except(arguments, {"code", "type", "save"})
               : arguments;
}

Json masked_restore(const ParameterStore& store, const Json& arguments) {
    Json shown = masked_except(arguments, {"snapshot", "dry_run", "communication", "save"});
    if (arguments.find("backup") != nullptr) {
        shown.set("backup", masked_backup(store, backup_in(arguments)));
    }
    return shown;
}

} // namespace busbar::adapters
