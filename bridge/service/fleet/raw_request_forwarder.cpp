#include "service/fleet/raw_request_forwarder.hpp"

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "service/jobs/audit.hpp"
#include "support/text.hpp"

namespace busbar::service {
namespace {

namespace exception = modbus::exception;

/// Modbus clients give up within a few seconds, and nothing may act after that.
constexpr Duration raw_patience = std::chrono::seconds(2);

/// Without an adapter, any register of a configured device may hold a password.
bool holds_secret(const Device* device, const std::optional<modbus::Block>& block) {
    return block && device != nullptr &&
           (!device->adapter() || device->adapter()->holds_secret(*block));
}

Json shown_write(const RawRequest& request, const Device* device) {
    const bool secret = holds_secret(device, modbus::parse_request(request.pdu).written);
    return Json::object({{"bus", request.bus},
                         {"unit", request.unit},
                         {"request", modbus::describe_request(request.pdu)},
                         {"pdu", secret ? Json() : Json(text::hex(request.pdu))}});
}

void require_write_access(const RawRequest& request, const Device* device) {
    if (!request.may_write) {
        throw Error(ErrorCode::forbidden, "the bus is shared for reading only");
    }
    if (device == nullptr || device->settings().access != Access::erase) {
        throw Error(ErrorCode::forbidden, "a raw write needs a device with the access 'erase'");
    }
}

/// `device` is null for a unit that is not in the config.
Task<modbus::Reply> send(RawRequest request, Bus& line, Device* device, Instant deadline) {
    const modbus::ParsedRequest parsed = modbus::parse_request(request.pdu);
    std::optional<Lock::Place> place;
    if (device != nullptr) {
        device->require_online();
        if (holds_secret(device, parsed.read)) {
            throw device::Refusal(exception::illegal_address, "these registers hold a password");
        }
        place.emplace(device->procedure_lock());
        const bool holds = co_await place->wait(deadline);
        if (!holds || device->retired()) {
            throw Error(ErrorCode::busy, "a procedure is running on the device");
        }
        device->require_online();
    }
    modbus::Request raw{.pdu = std::move(request.pdu),
                        .secret = holds_secret(device, parsed.written)};
    const bus::Scheduling turn{.priority = bus::Priority::shared, .expires = deadline};
    const auto unit = static_cast<std::uint8_t>(request.unit);
    modbus::Reply reply = co_await line.arbiter().exchange(unit, std::move(raw), turn);
    switch (reply.outcome) {
    case modbus::Outcome::not_sent:
        throw device::Refusal(exception::gateway_no_path, reply.cause);
    case modbus::Outcome::too_late:
        throw Error(ErrorCode::expired, reply.cause);
    case modbus::Outcome::no_answer:
        throw Error(ErrorCode::outcome_unknown, reply.cause);
    default:
        co_return reply;
    }
}

std::uint8_t exception_for(ErrorCode code) {
    switch (code) {
    case ErrorCode::forbidden:
        return exception::illegal_function;
    case ErrorCode::busy:
    case ErrorCode::expired:
        return exception::busy;
    default:
        return exception::gateway_no_answer;
    }
}

void conclude(Job& job, const modbus::Reply& reply) {
    if (const auto code = modbus::exception_of(reply.pdu)) {
        const bool open = code == exception::gateway_no_answer || code == exception::acknowledge;
        fail(job, Error(open ? ErrorCode::outcome_unknown : ErrorCode::refused,
                        modbus::describe_exception(*code)));
    } else {
        job.status = JobStatus::done;
    }
}

} // namespace

Task<modbus::Pdu> RawRequestForwarder::forward(RawRequest request) {
    const std::uint8_t function = request.pdu.at(0);
    const auto line = fleet_.line(request.bus);
    const auto device = fleet_.device_at(request.bus, request.unit);
    if (!line) {
        co_return modbus::exception_reply(function, exception::gateway_no_path);
    }
    try {
        auto exchange =
            modbus::only_reads(function)
                ? send(std::move(request), *line, device.get(), SteadyClock::now() + raw_patience)
                : write(std::move(request), *line, device.get());
        modbus::Reply reply = co_await std::move(exchange);
        co_return std::move(reply.pdu);
    } catch (const device::Refusal& refusal) {
        co_return modbus::exception_reply(function, refusal.exception());
    } catch (const Error& error) {
        co_return modbus::exception_reply(function, exception_for(error.code()));
    }
}

Task<modbus::Reply> RawRequestForwarder::write(RawRequest request, Bus& line, Device* device) {
    const Instant deadline = SteadyClock::now() + raw_patience;
    const Caller caller{.name = request.client, .channel = "share"};
    store::JobRecord record{.job = new_job(device != nullptr ? device->id() : "", "raw_write"),
                            .context = audit_context(caller, shown_write(request, device))};
    record.job.access = Access::erase;
    Keep keep = Keep::if_room;
    try {
        require_write_access(request, device);
        const auto written = context_.journal.commit(audit_change(record), Keep::never);
        co_await written->wait(raw_patience);
        keep = Keep::until_written;
        modbus::Reply reply = co_await send(std::move(request), line, device, deadline);
        conclude(record.job, reply);
        context_.journal.commit(audit_change(record), keep);
        device->want_reread();
        co_return reply;
    } catch (const Error& error) {
        fail(record.job, error);
        context_.journal.commit(audit_change(record), keep);
        throw;
    }
}

} // namespace busbar::service
