#pragma once

#include <string>

#include "device/adapter.hpp"
#include "service/api.hpp"
#include "store/records.hpp"

namespace busbar::service {

/// A new job in the queue, with an id that cannot be guessed.
Job new_job(const std::string& device, const std::string& command);

/// A name from outside as a record or a topic may show it: `-` unless it could be an id.
std::string shown_name(const std::string& name);

/// The arguments without passwords, and cut to a size that suits an event. What cannot be
/// masked, for want of an adapter or a known command, is left out.
Json shown_arguments(const CommandRequest& request, const device::Adapter* adapter);

/// What a JobRecord keeps as its context: who asked for what, and through which channel.
Json audit_context(const Caller& caller, Json arguments);

/// Stores the job as it stands, together with the `command` event that says so.
store::Change audit_change(store::JobRecord record);

/// Gives the job the error, and the status that goes with it.
void fail(Job& job, const Error& error);

} // namespace busbar::service
