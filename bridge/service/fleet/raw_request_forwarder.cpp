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

/// Without an adapter, any register of a configured device may hold a password.
bool holds_secret(const Device* device, const std::optional<modbus::Block>& block) {
    return block && device != nullptr &&
           (!device->adapter() || device->adapter()->holds_secret(*block));
}

Json audited_write(const RawRequest& request, const Device* device) {
    const bool secret = holds_secret(device, modbus::parse_request(request.pdu).written);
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

/// `device` is null for a unit id that is not in the config.
Task<modbus::Reply> send(RawRequest request, Bus& its_bus, Device* device, Instant deadline) {
    const modbus::ParsedRequest parsed = modbus::parse_request(request.pdu);
    std::optional<async::Lock::Claim> claim;
    if (device != nullptr) {
        device->require_online();
        if (holds_secret(device, parsed.read)) {
            throw device::ExceptionReply(exception::illegal_address,
                                         "these registers hold a password");
        }
        claim.emplace(device->procedure_lock());
        const bool holds = co_await claim->wait(deadline);
        if (!holds || device->retired() || !device->long_jobs().empty()) {
            throw Error(ErrorCode::busy, "a procedure is running on the device");
        }
        device->require_online();
    }
    modbus::Request raw{.pdu = std::move(request.pdu),
                        .secret = holds_secret(device, parsed.written)};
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
    const auto device = fleet_.device_at(request.bus, request.unit_id);
    if (!its_bus) {
        co_return modbus::exception_reply(function, exception::gateway_no_path);
    }
    try {
        auto exchange = modbus::only_reads(function)
                            ? send(std::move(request), *its_bus, device.get(),
                                   context_.loop.now() + raw_timeout)
                            : write(std::move(request), *its_bus, device.get());
        modbus::Reply reply = co_await std::move(exchange);
        co_return std::move(reply.pdu);
    } catch (const device::ExceptionReply& refusal) {
        co_return modbus::exception_reply(function, refusal.exception());
    } catch (const Error& error) {
        co_return modbus::exception_reply(function, exception_for(error.code()));
    }
}

Task<modbus::Reply> RawRequestForwarder::write(RawRequest request, Bus& its_bus, Device* device) {
    const Instant deadline = context_.loop.now() + raw_timeout;
    const Caller caller{.name = request.client, .channel = "share"};
    store::JobRecord record{.job = new_job(device != nullptr ? device->id() : "", "raw_write",
                                           context_.loop.wall_time()),
                            .context = audit_context(caller, audited_write(request, device))};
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
        modbus::Reply reply = co_await send(std::move(request), its_bus, device, deadline);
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
