#pragma once

#include <functional>

#include "device/session.hpp"
#include "model/command.hpp"

namespace busbar::device {

/// A command that an adapter runs with code: one row of the adapter's table. Whether it takes the
/// device's procedure lock is in `info`.
struct Procedure {
    CommandInfo info;
    /// The row and the arguments live until the task has finished.
    std::function<Task<Json>(Session& session, const Json& arguments)> run;
    /// As Adapter::check. It is empty if `info` says everything about the arguments.
    std::function<void(const Json& arguments)> check;
    /// As Adapter::masked. It is empty if the arguments never hold a password.
    std::function<Json(const Json& arguments)> mask;
};

} // namespace busbar::device
