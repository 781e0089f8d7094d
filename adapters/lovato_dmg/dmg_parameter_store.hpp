#pragma once

#include <optional>

#include "common/parameters/parameter_store.hpp"
#include "profile/variant.hpp"

namespace busbar::lovato_dmg {

/// Empty for the models that are dataloggers only. Loaded once, and never freed; any thread.
const adapters::ParameterTable& parameter_table(const profile::Variant& variant);

/// Each parameter has registers of its own, with unlisted registers between them, so it is read
/// alone.
class DmgParameterStore final : public adapters::ParameterStore {
public:
    explicit DmgParameterStore(const profile::Variant& variant)
        : table_(&parameter_table(variant)) {}

    const adapters::ParameterTable& table() const override { return *table_; }
    Task<adapters::RawValue> read(device::Session& session,
                                  const adapters::Parameter& parameter) override;
    Task<> write(device::Session& session, const adapters::Parameter& parameter,
                 const adapters::RawValue& raw) override;
    Task<> save(device::Session& session) override;
    Task<> before_writing(device::Session& session, const adapters::ParameterTable& parameters,
                          bool saving) override;

private:
    /// The manual does not give the word order. This finds the order in which the VT primary is
    /// within its range.
    Task<std::optional<adapters::WordOrder>> find_word_order(device::Session& session);

    const adapters::ParameterTable* table_;
    std::optional<adapters::WordOrder> order_; ///< Once this job has found it.
};

} // namespace busbar::lovato_dmg
