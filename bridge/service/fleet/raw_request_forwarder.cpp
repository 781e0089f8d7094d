#include "service/fleet/raw_request_forwarder.hpp"

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "service/jobs/audit.hpp"
#include "support/text.hpp"

namespace busbar::service {
namespace {

namespace exception = modbus::exception;

/// Modbus clients give up within a few seconds, and nothing may act after that.
constexpr Duration raw_timeout = std::chrono::seconds(2);

Json audited_write(const RawRequest& request, const Devices& reached) {
    const bool secret = holds_secret(reached, modbus::parse_request(request.pdu).written);
    return Json::object({{"bus", request.bus},
                         {"unit", request.unit_id},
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
        const bool may_have_acted =
            code == exception::gateway_no_answer || code == exception::acknowledge;
        fail(job, Error(may_have_acted ? ErrorCode::outcome_unknown : ErrorCode::refused,
                        modbus::describe_exception(*code)));
    } else {
        job.status = JobStatus::done;
    }
}

} // namespace

Task<modbus::Pdu> RawRequestForwarder::forward(RawRequest request) {
    const std::uint8_t function = request.pdu.at(0);
    const auto its_bus = fleet_.bus(request.bus);
    if (!its_bus) {
        co_return modbus::exception_reply(function, exception::gateway_no_path);
    }
    const RawTarget target =
        co_await find_raw_target(fleet_, *its_bus, request.unit_id, request.pdu);
    try {
        auto exchange = modbus::only_reads(function) ? send(std::move(request), *its_bus, target,
                                                            context_.loop.now() + raw_timeout)
                                                     : write(std::move(request), *its_bus, target);
        modbus::Reply reply = co_await std::move(exchange);
        co_return std::move(reply.pdu);
    } catch (const device::ExceptionReply& refusal) {
        co_return modbus::exception_reply(function, refusal.exception());
    } catch (const Error& error) {
        co_return modbus::exception_reply(function, exception_for(error.code()));
    }
}

Task<modbus::Reply> RawRequestForwarder::send(RawRequest request, Bus& its_bus,
                                              const RawTarget& target, Instant deadline) {
    const modbus::ParsedRequest parsed = modbus::parse_request(request.pdu);
    if (target.device) {
        target.device->require_online();
    }
    if (holds_secret(target.reached, parsed.read)) {
        throw device::ExceptionReply(exception::illegal_address, "these registers hold a password");
    }
    ProcedureClaims claims;
    co_await claims.take(target.reached, deadline);
    if (target.device) {
        target.device->require_online();
    }
    modbus::Request raw{.pdu = std::move(request.pdu),
                        .secret = holds_secret(target.reached, parsed.written)};
    if (target.device) {
        raw.gap = target.device->adapter()->gap();
    }
    const bus::Scheduling scheduling{.priority = bus::Priority::shared, .expires = deadline};
    const auto unit_id = static_cast<std::uint8_t>(request.unit_id);
    modbus::Reply reply = co_await its_bus.arbiter().exchange(unit_id, std::move(raw), scheduling);
    switch (reply.outcome) {
    case modbus::Outcome::not_sent:
        throw device::ExceptionReply(exception::gateway_no_path, reply.cause);
    case modbus::Outcome::too_late:
        throw Error(ErrorCode::expired, reply.cause);
    case modbus::Outcome::no_answer:
        throw Error(ErrorCode::outcome_unknown, reply.cause);
    default:
        co_return reply;
    }
}

Task<modbus::Reply> RawRequestForwarder::write(RawRequest request, Bus& its_bus,
                                               const RawTarget& target) {
    Device* device = target.device.get();
    const Instant deadline = context_.loop.now() + raw_timeout;
    const Caller caller{.name = request.client, .channel = "share"};
    store::JobRecord record{
        .job =
            new_job(device != nullptr ? device->id() : "", "raw_write", context_.loop.wall_time()),
        .context = audit_context(caller, audited_write(request, target.reached))};
    record.job.access = Access::erase;
    OnWriteFailure on_failure = OnWriteFailure::retry_if_room;
    bool audit_began = false;
    try {
        require_write_access(request, device);
        audit_began = true;
        const auto written = context_.journal.commit(
            audit_change(record, context_.loop.wall_time()), OnWriteFailure::drop);
        co_await written->wait(raw_timeout);
        on_failure = OnWriteFailure::retry;
        device->note_shared_write();
        modbus::Reply reply = co_await send(std::move(request), its_bus, target, deadline);
        conclude(record.job, reply);
        context_.journal.commit(audit_change(record, context_.loop.wall_time()), on_failure);
        device->request_reread();
        co_return reply;
    } catch (const Error& error) {
        fail(record.job, error);
        if (audit_began || context_.refusals.allow_record(caller, record.job)) {
            context_.journal.commit(audit_change(record, context_.loop.wall_time()), on_failure);
        }
        throw;
    }
}

} // namespace busbar::service
