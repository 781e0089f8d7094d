#pragma once

#include <string>

#include "common/parameters/parameter_table.hpp"
#include "device/session.hpp"

namespace busbar::adapters {

/// How one family reaches its parameters; parameter_commands.hpp does the rest. The Asio thread
/// only, under the procedure lock. References stay valid until the call has finished.
class ParameterStore {
public:
    virtual ~ParameterStore() = default;

    /// Empty if the family's manual has no table. The commands then take a `type`, and the family
    /// overrides `find`.
    virtual const ParameterTable& table() const = 0;
    /// Throws Error (bad_argument). `type` is empty unless the caller gave one.
    virtual Parameter find(const std::string& code, const std::string& type) const;

    /// An ExceptionReply with exception 02 means that this device lacks the parameter.
    virtual Task<RawValue> read(device::Session& session, const Parameter& parameter) = 0;
    /// Does not save or read back. Sends with `handling_of`.
    virtual Task<> write(device::Session& session, const Parameter& parameter,
                         const RawValue& raw) = 0;
    /// Makes what was written permanent, and waits for the device if that restarts it.
    virtual Task<> save(device::Session& session) = 0;

    /// Runs once for each job before the first write, also in a dry run. It throws to refuse all
    /// the writes.
    virtual Task<> before_writing(device::Session& session, const ParameterTable& parameters,
                                  bool saving);
    /// An `adjustable` parameter with the scale or choices that hold once `planned` is written:
    /// the job's values by code, or null to ask about the device as it is.
    virtual Task<Parameter> adjusted(device::Session& session, const Parameter& parameter,
                                     const Json& planned);
};

/// For reading or writing the parameter: may be resent, and is hidden in the trace if secret.
device::Handling handling_of(const Parameter& parameter);

} // namespace busbar::adapters
