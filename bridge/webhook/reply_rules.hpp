#pragma once

#include <optional>
#include <string>

#include "support/chrono.hpp"
#include "webhook/client.hpp"

/// What a receiver's reply means.
namespace busbar::webhook {

bool is_accepted(const Reply& reply);

/// After how many such replies in a row the event itself may be their cause. None if the reply
/// says nothing about the event, as with a wrong token or a server that is down.
std::optional<int> refusal_limit(const Reply& reply);

/// The pause that `Retry-After` asks for, up to an hour. Zero if there is none.
Duration requested_pause(const Reply& reply, Timestamp now);

/// The cause of a reply that is not accepted, and what to try.
std::string problem_of(const Reply& reply);

} // namespace busbar::webhook
