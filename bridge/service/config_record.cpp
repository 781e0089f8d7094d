#include "service/config_record.hpp"

#include "support/text.hpp"

namespace busbar::service {
namespace {

/// The log has the whole text.
constexpr std::size_t max_config_problem_bytes = 1000;

} // namespace

Json to_json(const ConfigStatus& status) {
    return Json::object({{"problem", text_or_null(status.problem)},
                         {"since", status.since ? Json(busbar::to_string(*status.since)) : Json()},
                         {"last_good", status.last_good}});
}

void ConfigRecord::record_start(const std::string& problem) {
    const std::lock_guard lock(mutex_);
    if (!problem.empty()) {
        status_.last_good = true;
        record_refusal(problem);
    }
}

void ConfigRecord::record_reload(const std::string& problem) {
    const std::lock_guard lock(mutex_);
    if (problem.empty()) {
        status_ = {};
    } else {
        record_refusal(problem);
    }
    last_reload_ = {loop_.wall_time(), status_.problem};
}

void ConfigRecord::record_refusal(const std::string& problem) {
    status_.problem = text::repair_utf8(problem.substr(0, max_config_problem_bytes));
    status_.since = status_.since.value_or(loop_.wall_time());
    journal_.record({.events = {{.time = loop_.wall_time(),
                                 .type = EventType::config_refused,
                                 .details = Json::object({{"problem", status_.problem}})}}});
}

ConfigStatus ConfigRecord::status() const {
    const std::lock_guard lock(mutex_);
    return status_;
}

std::optional<ReloadResult> ConfigRecord::last_reload() const {
    const std::lock_guard lock(mutex_);
    return last_reload_;
}

} // namespace busbar::service
