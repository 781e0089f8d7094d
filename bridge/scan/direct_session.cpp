#include "scan/direct_session.hpp"

#include "support/time_zone.hpp"

namespace busbar::scan {

Task<modbus::Reply> DirectSession::exchange(modbus::Request request) {
    return arbiter_.exchange(unit_id_, std::move(request));
}

Task<> DirectSession::pause(Duration duration) {
    return loop_.sleep(duration);
}

void DirectSession::step(std::string /*what*/, std::int64_t /*done*/, std::int64_t /*total*/) {}

Task<> DirectSession::add_row(Json /*row*/) {
    co_return;
}

Instant DirectSession::now() const {
    return loop_.now();
}

DeviceTime DirectSession::wall_clock() const {
    return TimeZone().to_local(std::chrono::floor<std::chrono::seconds>(loop_.wall_time()));
}

bool DirectSession::ascii() const {
    return arbiter_.settings().endpoint.framing == modbus::Framing::ascii;
}

Task<Json> DirectSession::recall(std::string /*key*/) {
    co_return Json();
}

Task<> DirectSession::remember(std::string /*key*/, Json /*value*/) {
    co_return;
}

} // namespace busbar::scan
