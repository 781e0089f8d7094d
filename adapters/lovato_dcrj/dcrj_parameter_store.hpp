#pragma once

#include "common/parameters/parameter_store.hpp"

namespace busbar::lovato_dcrj {

/// Loaded once, and never freed; any thread.
const adapters::ParameterTable& parameters_of(const std::string& model);

/// A DCRJ's parameters: one register each, read by function 04 and written by 06.
class DcrjParameterStore final : public adapters::ParameterStore {
public:
    explicit DcrjParameterStore(const adapters::ParameterTable& table) : table_(&table) {}

    const adapters::ParameterTable& table() const override { return *table_; }
    Task<adapters::RawValue> read(device::Session& session,
                                  const adapters::Parameter& parameter) override;
    Task<> write(device::Session& session, const adapters::Parameter& parameter,
                 const adapters::RawValue& raw) override;
    Task<> save(device::Session& session) override;
    /// The manual's example writes one address above its table. So this reads P.41 to P.50, whose
    /// ranges differ widely, at the table's addresses. It refuses to write unless each value is
    /// within its range.
    Task<> before_writing(device::Session& session, const adapters::ParameterTable& parameters,
                          bool saving) override;

private:
    const adapters::ParameterTable* table_;
};

/// Writes the clock's seven registers, makes the device apply them, and reads them back.
Task<Json> set_clock(device::Session& session, Json arguments);

} // namespace busbar::lovato_dcrj
