#pragma once

#include <string>

#include "service/api.hpp"
#include "service/context.hpp"
#include "service/jobs/admission.hpp"

namespace busbar::service {

/// As Api::settings.
Task<StoredSettings> read_snapshots(Context& context, Caller caller, std::string device,
                                    std::optional<std::string> snapshot);

/// Whether the command is a restore that names a snapshot.
bool restores_snapshot(const AdmittedCommand& command);
/// The arguments of that restore, with the snapshot as `backup`. Throws Error (bad_argument) if the
/// device has no such snapshot.
Task<Json> with_snapshot_as_backup(Context& context, std::string device, Json arguments);

} // namespace busbar::service
