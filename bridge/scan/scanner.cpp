#include "scan/scanner.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "modbus/framing.hpp"
#include "modbus/link.hpp"
#include "scan/device_detector.hpp"

namespace busbar::scan {

namespace {

using namespace std::chrono_literals;
using modbus::Endpoint;
using modbus::Framing;

/// A MICRA-E takes up to 100 ms.
constexpr Duration default_timeout = 130ms;
/// Most masters poll at least once a second.
constexpr Duration listen_time = 1100ms;
constexpr Duration late_reply_wait = 200ms;
constexpr std::size_t longest_glitch = 2;

BusAccess sole_access(bus::Arbiter& arbiter, const device::Recogniser& recognise) {
    return {.exchange =
                [&arbiter](std::uint8_t unit_id, modbus::Request request) {
                    return arbiter.exchange(unit_id, std::move(request), {.scanning = true});
                },
            .recognise = [&recognise](std::uint8_t /*unit_id*/,
                                      device::Session& session) { return recognise(session); }};
}

} // namespace

Scanner::Scanner(async::EventLoop loop, ScanPlan plan, ScanCallbacks callbacks)
    : loop_(loop), plan_(std::move(plan)), callbacks_(std::move(callbacks)),
      result_{.timeout = plan_.timeout,
              .connect_delay = plan_.connect_delay,
              .lenient = plan_.lenient} {}

Task<> Scanner::run(device::Recogniser recognise) {
    for (const Endpoint& setting : plan_.settings) {
        co_await try_setting(setting, recognise, &setting == &plan_.settings.front());
        const auto without_conflict =
            std::ranges::count(result_.devices, false, &FoundDevice::conflict);
        if (interrupted_ || std::cmp_equal(without_conflict, plan_.unit_ids.size()) ||
            (without_conflict > 0 && plan_.stops_at_first_find)) {
            break;
        }
    }
    std::ranges::sort(result_.devices, {}, &FoundDevice::unit_id);
    if (interrupted_) {
        add_note("the scan was interrupted, so there may be more devices");
    } else if (result_.devices.empty()) {
        explain_silence();
    }
}

Task<> Scanner::run_with(DeviceDetector& detector) {
    const Endpoint& setting = plan_.settings.front();
    if (!detector.has_answer()) {
        co_await find_first_device(detector);
    }
    co_await scan_unit_ids(detector, setting);
    drop_false_conflicts(setting);
    if (result_.devices.empty() && !detector.last_damage().empty()) {
        add_note(detector.last_damage());
    }
}

Task<> Scanner::try_setting(Endpoint setting, device::Recogniser recognise, bool first) {
    const std::shared_ptr<modbus::Link> link = modbus::make_link(loop_.executor(), setting);
    try {
        co_await open_patiently(*link, setting);
    } catch (const Error& error) {
        if (first) {
            throw;
        }
        callbacks_.on_message(error.what());
        co_return;
    }
    callbacks_.on_message("scanning " + describe(setting));
    // A converter that dials in introduces itself, which is no sign of another master.
    if (first && setting.framing != Framing::mbap &&
        setting.transport != modbus::Transport::dial_in) {
        co_await listen(*link);
    }
    // A silent unit id gets two requests, the second with half the timeout. A late reply is
    // detected in any case.
    const Duration timeout = plan_.timeout.value_or(default_timeout);
    const bus::Settings settings{.id = "line",
                                 .endpoint = setting,
                                 .timeout = timeout / 2,
                                 .connect_delay = plan_.connect_delay,
                                 .lenient = plan_.lenient};
    bus::Arbiter arbiter(loop_.executor(), settings, link);
    DeviceDetector detector(loop_, arbiter, sole_access(arbiter, recognise), timeout, plan_.gap,
                            noisy_);
    try {
        if (setting.framing == Framing::mbap && !plan_.timeout) {
            co_await find_first_device(detector);
        }
        co_await scan_unit_ids(detector, setting);
    } catch (const Error& error) {
        add_note(fmt::format("the scan of {} stopped: {}", describe(setting), error.what()));
    }
    drop_false_conflicts(setting);
    const bool found_one = std::ranges::count(result_.devices, false, &FoundDevice::conflict) > 0;
    if (!found_one && !noisy_ && !detector.last_damage().empty()) {
        add_note(detector.last_damage());
    }
    if (const auto waits = arbiter.report().learned.gateway_timeout) {
        add_note(fmt::format("the gateway waits {} for a device that does not answer, and nothing "
                             "else is read meanwhile",
                             to_string(std::chrono::round<std::chrono::milliseconds>(*waits))));
    }
    if (arbiter.adapter_echoes() && !std::exchange(result_.echo, true)) {
        add_note("the adapter hears its own requests, so this bus needs `echo: true`");
    }
    co_await arbiter.stop();
}

Task<> Scanner::listen(modbus::Link& link) {
    callbacks_.on_progress("listening for another master");
    modbus::Bytes& bytes = link.received().bytes;
    const Instant until = link.now() + listen_time;
    while (link.now() < until && !interrupted_) {
        co_await link.wait(until);
    }
    noisy_ = bytes.size() > longest_glitch;
    if (noisy_) {
        const bool requests = modbus::find_request(Framing::rtu, bytes).frame ||
                              modbus::find_request(Framing::ascii, bytes).frame;
        add_note(fmt::format(
            "{}. A bus allows only one master: stop the other master, or the scan will miss "
            "devices and disturb that master",
            requests ? "another master is sending requests on this bus"
                     : "the bus is not silent: another master may be using it at "
                       "other settings, or it picks up noise"));
    }
    bytes.clear();
}

/// A gateway can be measured only with a device that answers, or with its exception 0B.
Task<> Scanner::find_first_device(DeviceDetector& detector) {
    for (const std::uint8_t unit_id : plan_.unit_ids) {
        if (interrupted_ || !detector.gateway_is_unknown()) {
            break;
        }
        callbacks_.on_progress(fmt::format("unit id {}, slowly until a device answers", unit_id));
        const bool answered = co_await detector.knock(unit_id);
        if (answered) {
            break;
        }
    }
}

Task<> Scanner::scan_unit_ids(DeviceDetector& detector, const Endpoint& setting) {
    // Recognition takes many reads, so it is not repeated for every alias.
    constexpr std::size_t enough_aliases = 3;
    const bool may_have_aliases = setting.framing == Framing::mbap;
    tried_ = 0;
    for (const std::uint8_t unit_id : plan_.unit_ids) {
        callbacks_.on_progress(
            fmt::format("unit id {} ({} of {})", unit_id, tried_ + 1, plan_.unit_ids.size()));
        co_await scan_unit_id(detector, unit_id, false);
        ++tried_;
        if (may_have_aliases && tried_ == std::min(enough_aliases, plan_.unit_ids.size())) {
            const bool merged = co_await merge_aliases(detector);
            if (merged) {
                co_return;
            }
        }
    }
    co_await loop_.sleep(late_reply_wait);
    for (const std::uint8_t unit_id : plan_.unit_ids) {
        if (!detector.late_unit_ids().contains(unit_id)) {
            continue;
        }
        callbacks_.on_progress(
            fmt::format("unit id {} again, because its reply was late", unit_id));
        co_await scan_unit_id(detector, unit_id, true);
    }
}

Task<> Scanner::scan_unit_id(DeviceDetector& detector, std::uint8_t unit_id, bool slow) {
    std::vector<FoundDevice>& devices = result_.devices;
    const auto known = std::ranges::find(devices, unit_id, &FoundDevice::unit_id);
    // A device that was too slow for the first request may wrongly seem to lack function 17.
    const bool settled =
        known != devices.end() && !known->conflict && !(slow && known->model.empty());
    if (interrupted_ || settled) {
        co_return;
    }
    const std::optional<FoundDevice> found = co_await detector.detect(unit_id, slow);
    if (found && (known == devices.end() || !found->conflict)) {
        (known == devices.end() ? devices.emplace_back() : *known) = *found;
        callbacks_.on_message(describe(*found));
    }
}

/// Many Modbus TCP devices ignore the unit id, and would be listed once for each.
Task<bool> Scanner::merge_aliases(DeviceDetector& detector) {
    constexpr std::uint8_t unlikely_id = 243;
    std::vector<FoundDevice>& devices = result_.devices;
    const auto like_first = [&devices](const FoundDevice& found) {
        const FoundDevice& first = devices.front();
        return found.model == first.model && found.candidates == first.candidates &&
               found.evidence == first.evidence;
    };
    if (devices.size() < 2 || devices.size() != tried_ ||
        !std::ranges::all_of(devices, like_first)) {
        co_return false;
    }
    const std::optional<FoundDevice> at_unlikely_id = co_await detector.detect(unlikely_id, false);
    if (!at_unlikely_id || !like_first(*at_unlikely_id)) {
        co_return false;
    }
    devices.resize(1);
    add_note("the device answers to every unit id, so it is listed once");
    co_return true;
}

/// If most unit ids give damaged replies, the cause is the bus, and not pairs of devices.
void Scanner::drop_false_conflicts(const Endpoint& setting) {
    const auto damaged = [&](const FoundDevice& found) {
        return found.conflict && found.setting == setting;
    };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(result_.devices, damaged));
    if (count > 2 && count > plan_.unit_ids.size() / 2) {
        std::erase_if(result_.devices, damaged);
        add_note(
            fmt::format("most ids draw garbage on {}, so they are not listed: look for another "
                        "master, noise or other settings",
                        describe(setting)));
    }
}

void Scanner::explain_silence() {
    const std::string more =
        fmt::format("{}more unit ids (--units 1-247) and a longer timeout (--timeout 1s)",
                    plan_.stops_at_first_find ? "" : "other settings (--all), ");
    add_note(
        plan_.settings.front().is_serial()
            ? "no device answered. Check the power, the baud rate, and whether the wires A and B "
              "are swapped; then try " +
                  more
            : "no device answered. Check the gateway's baud rate and framing; then try " + more);
}

void Scanner::add_note(const std::string& text) {
    result_.notes.push_back(text);
    callbacks_.on_message(text);
}

} // namespace busbar::scan
