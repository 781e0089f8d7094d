#include "service/diagnosis/diagnosis_rules.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "service/jobs/audit.hpp"
#include "support/text.hpp"

namespace busbar::service {

std::shared_ptr<Bus> admit_diagnosis(const Fleet& fleet, const DiagnosisRequest& request,
                                     std::string_view what,
                                     const std::vector<std::string>& arguments) {
    const Caller& caller = request.caller;
    if (caller.access < Access::configure) {
        throw Error(ErrorCode::forbidden,
                    fmt::format("{} needs the access 'configure', and the caller {} has '{}'", what,
                                caller.name, to_string(caller.access)));
    }
    auto found = fleet.bus(request.bus);
    const auto is_known = [&](const auto& device) { return caller.knows(device->id()); };
    if (!found || (caller.devices && std::ranges::none_of(fleet.devices_on(*found), is_known))) {
        throw Error(ErrorCode::not_found,
                    fmt::format("there is no bus '{}'", safe_name(request.bus)));
    }
    if (request.arguments.is_null()) {
        return found;
    }
    for (const auto& [name, value] : request.arguments.members()) {
        if (std::ranges::find(arguments, name) == arguments.end()) {
            throw Error(ErrorCode::bad_argument,
                        fmt::format("{} has no argument '{}'{}", what, safe_name(name),
                                    text::suggestion(safe_name(name), arguments)));
        }
    }
    return found;
}

Duration rest_after_late_polls(Duration took) {
    return std::min<Duration>(4 * took, std::chrono::seconds(8));
}

} // namespace busbar::service
