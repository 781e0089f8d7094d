#include "scan/device_detector.hpp"

#include "bus/fault.hpp"
#include "modbus/pdu.hpp"
#include "scan/direct_session.hpp"

namespace busbar::scan {

namespace {

using namespace std::chrono_literals;
using bus::Fault;
using modbus::Table;

constexpr Duration usual_patience = 300ms;
constexpr Duration slow_patience = 1s;
/// For the second of two units on one id to have its say.
constexpr Duration afterword = 50ms;
constexpr int garbled_replies_of_a_conflict = 2;

std::int64_t count(const bus::Report& report, Fault fault) {
    return report.errors.at(std::string(bus::fault_names.of(fault)));
}

std::int64_t garbage(const bus::Report& report) {
    return count(report, Fault::checksum) + count(report, Fault::truncated) +
           count(report, Fault::mismatch);
}

/// Waits longer than the sweep does, and spares the wait for a function that is known to be
/// ignored.
class PatientSession : public DirectSession {
public:
    PatientSession(bus::Arbiter& arbiter, std::uint8_t unit, Duration extra_time, bool has_report)
        : DirectSession(arbiter, unit), extra_time_(extra_time), has_report_(has_report) {}

    Task<modbus::Reply> exchange(modbus::Request request) override {
        if (!has_report_ && request.pdu == modbus::report_id_request()) {
            co_return modbus::Reply{modbus::Outcome::answered,
                                    modbus::exception_reply(modbus::function::report_id,
                                                            modbus::exception::illegal_function)};
        }
        request.extra_time += extra_time_;
        modbus::Reply reply = co_await DirectSession::exchange(std::move(request));
        co_return reply;
    }

private:
    Duration extra_time_;
    bool has_report_;
};

} // namespace

Task<std::optional<FoundUnit>> Examiner::examine(std::uint8_t unit, bool slow) {
    const Duration patience = timeout_ + (slow ? slow_patience : usual_patience);
    modbus::Pdu greeting = modbus::report_id_request();
    Heard heard = co_await knock(unit, greeting, slow ? patience : timeout_);
    const bool has_report = heard != Heard::nothing;
    if (!has_report) { // Many units ignore a function that they lack.
        greeting = modbus::read_request({Table::holding, 0, 1});
        heard = co_await knock(unit, greeting, slow ? patience : Duration());
    }
    if (heard == Heard::nothing) {
        co_return std::nullopt;
    }
    // Two units of one model may give the same type in perfect step, but not the same measure.
    const modbus::Pdu measure = modbus::read_request({Table::input, 1, 2});
    const Heard measured = co_await knock(unit, measure, patience);
    const Heard again = co_await knock(unit, greeting, patience);
    if (measured != Heard::nothing) {
        co_await knock(unit, measure, patience);
    } else if (heard == Heard::garbage && again == Heard::nothing) {
        co_return std::nullopt;
    }
    FoundUnit found{.unit = unit, .setting = arbiter_.settings().endpoint, .slow = slow};
    co_await identify(found, has_report, patience);
    co_return found;
}

Task<Examiner::Heard> Examiner::knock(std::uint8_t unit, modbus::Pdu pdu, Duration timeout) {
    const std::int64_t garbage_before = garbage(arbiter_.report());
    modbus::Request request{.pdu = std::move(pdu),
                            .extra_time =
                                std::max(timeout - arbiter_.settings().timeout, Duration())};
    const bus::Scheduling turn;
    const modbus::Reply reply = co_await arbiter_.exchange(unit, std::move(request), turn);
    if (reply.outcome == modbus::Outcome::not_sent) {
        throw Error(ErrorCode::offline, reply.cause);
    }
    if (modbus::unit_answered(reply)) {
        co_return Heard::reply;
    }
    const bool garbled = !noisy_ && garbage(arbiter_.report()) > garbage_before;
    co_return garbled ? Heard::garbage : Heard::nothing;
}

Task<> Examiner::identify(FoundUnit& found, bool has_report, Duration timeout) {
    PatientSession session(arbiter_, static_cast<std::uint8_t>(found.unit),
                           timeout - arbiter_.settings().timeout, has_report);
    co_await session.pause(afterword);
    found.conflict = !noisy_ && garbled_replies(found.unit) >= garbled_replies_of_a_conflict;
    if (found.conflict) {
        co_return;
    }
    try {
        const device::Recognised recognised = co_await recognise_(session);
        found.model = recognised.identity.model;
        found.firmware = recognised.identity.firmware;
        found.evidence = has_report ? recognised.evidence : "it answers reads, but not function 17";
    } catch (const Error& error) {
        found.evidence = error.what();
    }
}

int Examiner::garbled_replies(int unit) const {
    constexpr std::string_view longest_glitch = "00 00";
    int asked = -1;
    int garbled = 0;
    bool counted = false; // For the last request.
    for (const bus::TracedFrame& frame : arbiter_.trace()) {
        if (frame.sent) {
            asked = frame.unit;
            counted = false;
            continue;
        }
        const std::optional<Fault> fault = bus::fault_names.parse(frame.error);
        const bool bad = fault == Fault::checksum || fault == Fault::truncated ||
                         fault == Fault::mismatch ||
                         (fault == Fault::unsolicited && frame.unit == unit) ||
                         (fault == Fault::noise && frame.hex.size() > longest_glitch.size());
        if (asked == unit && bad && !std::exchange(counted, true)) {
            ++garbled;
        }
    }
    return garbled;
}

void Examiner::note_late_units() {
    const std::int64_t late = count(arbiter_.report(), Fault::late);
    if (std::exchange(late_frames_, late) != late) {
        for (const bus::TracedFrame& frame : arbiter_.trace()) {
            if (bus::fault_names.parse(frame.error) == Fault::late) {
                late_units_.insert(static_cast<std::uint8_t>(frame.unit));
            }
        }
    }
}

} // namespace busbar::scan
