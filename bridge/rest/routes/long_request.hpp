#pragma once

#include "rest/http/preferences.hpp"
#include "rest/routes/route_context.hpp"

/// What the requests that start something long have in common: commands and scans.
namespace busbar::rest::routes {

/// The object in the body, which may be empty. Throws Error.
Json read_arguments(const HttpRequest& request);

/// How long the response waits for the outcome.
Duration time_to_wait(const HttpRequest& request, const Preferences& preferences);

/// Adds the header `Preference-Applied`, if a preference was applied.
void add_applied_preferences(HttpResponse& response, const Preferences& preferences, Duration wait,
                             bool finished);

} // namespace busbar::rest::routes
