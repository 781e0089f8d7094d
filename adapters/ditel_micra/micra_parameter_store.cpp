#include "ditel_micra/micra_parameter_store.hpp"

#include <fmt/core.h>

#include "ditel_micra/layout.hpp"
#include "ditel_micra/tables.hpp"

namespace busbar::ditel_micra {
namespace {

using adapters::Parameter;
using adapters::RawValue;
using device::Handling;
using device::Session;

/// The meter answers a damaged request with exception 02.
Handling handling_for(const Parameter& parameter) {
    return handling_of(parameter) | Handling::recheck;
}

Parameter with_choices(Parameter parameter, const yaml::Node& choices) {
    parameter.named.clear();
    for (const auto& choice : choices.items()) {
        parameter.named.push_back({std::ssize(parameter.named), choice.text()});
    }
    return parameter;
}

Parameter with_decimals(Parameter setting, std::int64_t decimals) {
    setting.scale = Decimal(1, -static_cast<int>(decimals));
    return setting;
}

} // namespace

const adapters::ParameterTable& MicraParameterStore::table() const {
    return settings();
}

Task<RawValue> MicraParameterStore::read(Session& session, const Parameter& parameter) {
    const auto block = registers_of(parameter);
    const auto words = co_await session.read(block, handling_for(parameter));
    const auto count = unpack(parameter, words);
    if (!count) {
        co_return RawValue{.words = words, .understood = false};
    }
    co_return RawValue{.count = *count};
}

Task<> MicraParameterStore::write(Session& session, const Parameter& parameter,
                                  const RawValue& raw) {
    const auto block = registers_of(parameter);
    auto words = co_await session.read(block, handling_for(parameter));
    pack(parameter, raw.count, words);
    co_await session.write_registers(block.address, words, handling_for(parameter));
}

Task<> MicraParameterStore::save(Session& /*session*/) {
    co_return;
}

Task<Parameter> MicraParameterStore::adjusted(Session& session, const Parameter& parameter,
                                              const Json& planned) {
    if (const auto* current_choices = parameter.row.find("current_choices")) {
        const auto input = co_await count_once_written(session, "input", planned);
        co_return is_ammeter(input) ? with_choices(parameter, *current_choices) : parameter;
    }
    const auto decimals = co_await count_once_written(session, "decimal_point", planned);
    co_return with_decimals(parameter, decimals);
}

Task<std::int64_t> MicraParameterStore::count_once_written(Session& session, std::string_view code,
                                                           const Json& planned) {
    const Parameter& parameter = setting(code);
    if (const auto* value = planned.find(code)) {
        co_return to_raw(parameter, *value).count;
    }
    const auto raw = co_await read(session, parameter);
    if (!parameter.allows(raw.count)) {
        throw Error(ErrorCode::bad_reply,
                    fmt::format("{} reads {}, which is outside its range", code, raw.count));
    }
    co_return raw.count;
}

} // namespace busbar::ditel_micra
