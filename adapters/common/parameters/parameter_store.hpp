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

    /// Empty for a family whose manual has none: its commands then take a `type`, and it
    /// overrides `find`.
    virtual const ParameterTable& table() const = 0;
    /// Throws Error (bad_argument). `type` is empty unless the caller gave one.
    virtual Parameter find(const std::string& code, const std::string& type) const;

    /// A ExceptionReply with exception 02 means that this unit lacks the parameter.
    virtual Task<RawValue> read(device::Session& session, const Parameter& parameter) = 0;
    /// Does not save or read back. Sends with `handling_of`.
    virtual Task<> write(device::Session& session, const Parameter& parameter,
                         const RawValue& raw) = 0;
    /// Makes what was written permanent, and waits for the unit if that restarts it.
    virtual Task<> save(device::Session& session) = 0;

    /// Runs once a job before its first write, in a dry run too, and throws to refuse them all.
    virtual Task<> before_writing(device::Session& session, const ParameterTable& parameters,
                                  bool saving);
    /// An `adjustable` parameter with the scale or choices that hold once `planned` is written:
    /// the job's values by code, or null to ask about the unit as it is.
    virtual Task<Parameter> adjusted(device::Session& session, const Parameter& parameter,
                                     const Json& planned);
};

/// For reading or writing the parameter: may be resent, and is hidden in the trace if secret.
device::Handling handling_of(const Parameter& parameter);

} // namespace busbar::adapters
