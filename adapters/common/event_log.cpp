#include "common/event_log.hpp"

namespace busbar::adapters {

device::Procedure read_log_procedure(std::int64_t capacity, ReadLog read) {
    CommandInfo info{.name = "read_log",
                     .summary = "Read the device's own event log, newest first",
                     .access = Access::read,
                     .arguments = {{.name = "limit",
                                    .summary = "At most this many entries",
                                    .required = false,
                                    .fallback = capacity,
                                    .min = 1,
                                    .max = capacity}},
                     .procedure = true,
                     .bulk = true,
                     .rows = "entries"};
    return {.info = std::move(info),
            .run = [read = std::move(read)](device::Session& session, const Json& arguments) {
                return read(session, arguments["limit"].integer());
            }};
}

} // namespace busbar::adapters
