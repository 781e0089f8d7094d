#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "queries/arguments.hpp"
#include "service/api.hpp"

/// The requests that REST and MQTT both serve. Each checks its arguments and makes its JSON here,
/// so that the two front ends cannot differ.
namespace busbar::queries {

struct Request {
    service::Api& api;
    service::Caller caller;
    Arguments arguments;
    /// The Dispatcher sets it. A query that can take minutes must watch it.
    std::stop_token abandoned;
};

/// A JSON object. If it has a long list, the rows become JSON one by one while they are sent, on
/// any thread.
struct Answer {
    using MakeRow = std::function<Json(std::size_t index)>;

    /// The same rows, for a spreadsheet.
    struct Sheet {
        std::string name;
        Json blank; ///< Has every column, so that a sheet without rows has its header too.
        MakeRow row;
        Json units; ///< By column.
    };

    Json members = Json::object(); ///< All but the list.
    std::string list;              ///< The list's key. Empty if there is no list.
    std::size_t rows = 0;
    MakeRow row;
    Sheet sheet;
    bool secret = false; ///< `members` may hold a password, which only the caller may see.
};

/// `{"list": [each item as JSON]}`
template <typename Item, typename Convert>
Answer list_answer(std::string list, std::vector<Item> items, Convert convert) {
    const auto all = std::make_shared<const std::vector<Item>>(std::move(items));
    return {.list = std::move(list), .rows = all->size(), .row = [all, convert](std::size_t index) {
                return convert((*all)[index]);
            }};
}

/// What can make an answer take seconds.
enum class WaitsFor { nothing, database, bus };

struct Query {
    std::string name;
    /// Throws Error.
    Task<Answer> (*answer)(Request);
    std::vector<std::string> arguments;
    /// How many of the first arguments a route has in its path. The others are its parameters.
    int path_arguments = 0;
    Access access = Access::read;
    WaitsFor waits_for = WaitsFor::nothing;
    bool has_sheet = false;
};

/// Throws Error (not_found).
const Query& find_query(const std::string& name);

/// Throws Error (not_found).
service::DevicePtr require_device(const service::Api& api, const std::string& id);

} // namespace busbar::queries
