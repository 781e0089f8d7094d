#include "common/parameters/parameter_store.hpp"

#include <fmt/core.h>

namespace busbar::adapters {

Parameter ParameterStore::find(const std::string& code, const std::string& /*type*/) const {
    if (const Parameter* parameter = find_parameter(table(), code)) {
        return *parameter;
    }
    throw Error(ErrorCode::bad_argument,
                fmt::format("this model has no parameter '{}'; the device's description lists "
                            "its codes",
                            code));
}

Task<> ParameterStore::before_writing(device::Session& /*session*/,
                                      const ParameterTable& /*parameters*/, bool /*saving*/) {
    co_return;
}

Task<Parameter> ParameterStore::adjusted(device::Session& /*session*/, const Parameter& parameter,
                                         const Json& /*planned*/) {
    co_return parameter;
}

device::Handling handling_of(const Parameter& parameter) {
    using device::Handling;
    return parameter.secret ? Handling::idempotent | Handling::secret : Handling::idempotent;
}

} // namespace busbar::adapters
