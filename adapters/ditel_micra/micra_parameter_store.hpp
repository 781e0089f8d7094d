#pragma once

#include "common/parameters/parameter_store.hpp"

namespace busbar::ditel_micra {

/// The meter's settings, which it keeps as soon as they are written.
class MicraParameterStore final : public adapters::ParameterStore {
public:
    const adapters::ParameterTable& table() const override;
    Task<adapters::RawValue> read(device::Session& session,
                                  const adapters::Parameter& parameter) override;
    /// Reads the registers first, so that the other settings in them do not change.
    Task<> write(device::Session& session, const adapters::Parameter& parameter,
                 const adapters::RawValue& raw) override;
    Task<> save(device::Session& session) override;
    /// The ranges depend on the input, and the display's values depend on the decimal point.
    Task<adapters::Parameter> adjusted(device::Session& session,
                                       const adapters::Parameter& parameter,
                                       const Json& planned) override;

private:
    Task<std::int64_t> count_once_written(device::Session& session, std::string_view code,
                                          const Json& planned);
};

} // namespace busbar::ditel_micra
