#include "model/error.hpp"

#include "support/names.hpp"

namespace busbar {

namespace {
constexpr Names<ErrorCode, 17> error_names{
    {"malformed", "unauthenticated", "forbidden", "not_found", "wrong_state", "too_large",
     "bad_argument", "refused", "bad_reply", "wrong_model", "offline", "busy", "expired",
     "no_answer", "outcome_unknown", "cancelled", "internal"}};
static_assert(error_names.of(ErrorCode::internal) == "internal");
} // namespace

std::string_view to_string(ErrorCode code) {
    return error_names.of(code);
}

std::optional<ErrorCode> parse_error_code(std::string_view name) {
    return error_names.parse(name);
}

Error current_error() {
    try {
        throw;
    } catch (const Error& error) {
        return error;
    } catch (const std::exception& error) {
        return {ErrorCode::internal, error.what()};
    }
}

} // namespace busbar
