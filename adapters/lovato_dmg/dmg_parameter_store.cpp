#include "lovato_dmg/dmg_parameter_store.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include "common/built_in.hpp"
#include "lovato_dmg/registers.hpp"

namespace busbar::lovato_dmg {

using adapters::Parameter;
using adapters::WordOrder;

namespace {

bool has_word_order(const Parameter& parameter) {
    return parameter.words == 2 && parameter.type != adapters::ParameterType::text;
}

/// The only order in which the words are a value that the parameter can have.
std::optional<WordOrder> order_in_range(const Parameter& parameter, const modbus::Words& words) {
    const bool high = parameter.allows(from_words(parameter, words, WordOrder::high_first).count);
    const bool low = parameter.allows(from_words(parameter, words, WordOrder::low_first).count);
    if (high == low) {
        return std::nullopt;
    }
    return high ? WordOrder::high_first : WordOrder::low_first;
}

} // namespace

const adapters::ParameterTable& parameter_table(const profile::Variant& variant) {
    static const yaml::Node file = adapters::built_in_yaml("parameters.yaml");
    static std::mutex mutex;
    static std::map<std::pair<std::string, int>, adapters::ParameterTable> tables;

    const std::scoped_lock lock(mutex);
    const auto [entry, added] = tables.try_emplace({variant.model, variant.firmware});
    if (added && variant.model.starts_with("dmg")) {
        entry->second =
            adapters::load_parameters(file, {.model = variant.model, .firmware = variant.firmware});
    }
    return entry->second;
}

Task<adapters::RawValue> DmgParameterStore::read(device::Session& session,
                                                 const Parameter& parameter) {
    const auto words = co_await session.read_input(parameter.address, parameter.words,
                                                   adapters::handling_of(parameter));
    if (!has_word_order(parameter)) {
        co_return from_words(parameter, words);
    }
    if (const auto order = co_await find_word_order(session)) {
        co_return from_words(parameter, words, *order);
    }
    // Only the parameter's own range can show the order, so the result shows the words beside the
    // value.
    const auto own_order = order_in_range(parameter, words);
    auto raw = from_words(parameter, words, own_order.value_or(WordOrder::high_first));
    raw.understood = own_order.has_value() || words[0] == words[1];
    raw.words = words;
    co_return raw;
}

Task<> DmgParameterStore::before_writing(device::Session& session,
                                         const adapters::ParameterTable& parameters,
                                         bool /*saving*/) {
    const auto two_words = std::ranges::find_if(parameters, has_word_order);
    if (two_words == parameters.end()) {
        co_return;
    }
    const auto order = co_await find_word_order(session);
    if (!order) {
        throw Error(ErrorCode::wrong_state,
                    two_words->code + " takes two registers, and the present value of P01.05 does "
                                      "not show their order: set P01.05 on the meter's panel");
    }
}

Task<> DmgParameterStore::write(device::Session& session, const Parameter& parameter,
                                const adapters::RawValue& raw) {
    const WordOrder order = has_word_order(parameter) ? order_.value() : WordOrder::high_first;
    const auto words = to_words(parameter, raw, order);
    const auto handling = adapters::handling_of(parameter);
    if (words.size() == 1) {
        co_await session.write_register(parameter.address, words.front(), handling);
    } else {
        co_await session.write_registers(parameter.address, words, handling);
    }
}

Task<> DmgParameterStore::save(device::Session& session) {
    return session.write_register(address::save, 1, device::Handling::idempotent);
}

Task<std::optional<WordOrder>> DmgParameterStore::find_word_order(device::Session& session) {
    if (!order_) {
        const Parameter& vt_primary = *adapters::find_parameter(table(), "P01.05");
        const auto words = co_await session.read_input(vt_primary.address, vt_primary.words);
        order_ = order_in_range(vt_primary, words);
    }
    co_return order_;
}

} // namespace busbar::lovato_dmg
