#include "scan/scanner.hpp"

#include <algorithm>

#include <asio/steady_timer.hpp>
#include <asio/use_awaitable.hpp>
#include <fmt/core.h>

#include "modbus/framing.hpp"
#include "modbus/link.hpp"
#include "scan/device_detector.hpp"

namespace busbar::scan {

namespace {

using namespace std::chrono_literals;
using modbus::Endpoint;
using modbus::Framing;

constexpr Duration time_to_connect = 5s;
/// Most masters poll at least once a second.
constexpr Duration time_to_listen = 1100ms;
constexpr Duration time_for_stragglers = 200ms;
constexpr std::size_t longest_glitch = 2;

} // namespace

Scanner::Scanner(asio::any_io_executor executor, Plan plan, device::Recogniser recognise,
                 Listener listener)
    : executor_(std::move(executor)), plan_(std::move(plan)), recognise_(std::move(recognise)),
      listener_(std::move(listener)) {}

Task<> Scanner::run() {
    for (const Endpoint& setting : plan_.settings) {
        co_await try_setting(setting, &setting == &plan_.settings.front());
        const auto clear = std::ranges::count(findings_.units, false, &FoundUnit::conflict);
        if (interrupted_ || std::cmp_equal(clear, plan_.units.size()) ||
            (clear > 0 && plan_.stops_at_first_find)) {
            break;
        }
    }
    std::ranges::sort(findings_.units, {}, &FoundUnit::unit);
    if (interrupted_) {
        note("the scan was interrupted, so there may be more units");
    } else if (findings_.units.empty()) {
        explain_silence();
    }
}

Task<> Scanner::try_setting(Endpoint setting, bool first) {
    const std::shared_ptr<modbus::Link> link = modbus::make_link(executor_, setting);
    try {
        co_await link->open(link->now() + time_to_connect);
    } catch (const Error& error) {
        if (first) {
            throw;
        }
        listener_.on_news(error.what());
        co_return;
    }
    listener_.on_news("scanning " + describe(setting));
    if (first && setting.framing != Framing::mbap) {
        co_await listen(*link);
    }
    // A silent id is asked twice, the second time briefly: a late reply is noticed in any case.
    const bus::Settings settings{.id = "line", .endpoint = setting, .timeout = plan_.timeout / 2};
    bus::Arbiter arbiter(executor_, settings, link);
    Examiner examiner(arbiter, recognise_, plan_.timeout, noisy_);
    try {
        co_await sweep(examiner);
        if (setting.framing == Framing::mbap) {
            co_await merge_aliases(examiner);
        }
    } catch (const Error& error) {
        note(fmt::format("the scan of {} stopped: {}", describe(setting), error.what()));
    }
    explain_garbage(setting);
    if (arbiter.hears_echo() && !std::exchange(findings_.echo, true)) {
        note("the adapter hears its own requests, so this bus needs `echo: true`");
    }
    co_await arbiter.stop();
}

Task<> Scanner::listen(modbus::Link& link) {
    listener_.on_progress("listening for another master");
    modbus::Bytes& heard = link.inbox().bytes;
    const Instant until = link.now() + time_to_listen;
    while (link.now() < until && !interrupted_) {
        co_await link.wait(until);
    }
    noisy_ = heard.size() > longest_glitch;
    if (noisy_) {
        const bool requests = modbus::find_request(Framing::rtu, heard).frame ||
                              modbus::find_request(Framing::ascii, heard).frame;
        note(fmt::format("{}. A line allows one master: stop the other, or the scan will miss "
                         "units and disturb it",
                         requests ? "another master is sending requests on this line"
                                  : "the line is not silent: another master may be using it at "
                                    "other settings, or it picks up noise"));
    }
    heard.clear();
}

Task<> Scanner::sweep(Examiner& examiner) {
    std::size_t tried = 0;
    for (const std::uint8_t unit : plan_.units) {
        listener_.on_progress(fmt::format("unit {} ({} of {})", unit, ++tried, plan_.units.size()));
        co_await look_for(examiner, unit, false);
        examiner.note_late_units();
    }
    asio::steady_timer timer(executor_, time_for_stragglers);
    co_await timer.async_wait(asio::use_awaitable);
    examiner.note_late_units();
    for (const std::uint8_t unit : examiner.late_units()) {
        listener_.on_progress(fmt::format("unit {} again, which answered late", unit));
        co_await look_for(examiner, unit, true);
    }
}

Task<> Scanner::look_for(Examiner& examiner, std::uint8_t unit, bool slow) {
    std::vector<FoundUnit>& units = findings_.units;
    const auto known = std::ranges::find(units, unit, &FoundUnit::unit);
    // A unit that was only too slow for the greeting may seem to lack function 17.
    const bool settled =
        known != units.end() && !known->conflict && !(slow && known->model.empty());
    if (interrupted_ || settled) {
        co_return;
    }
    const std::optional<FoundUnit> found = co_await examiner.examine(unit, slow);
    if (found && (known == units.end() || !found->conflict)) {
        (known == units.end() ? units.emplace_back() : *known) = *found;
        listener_.on_news(describe(*found));
    }
}

/// Many Modbus TCP devices ignore the unit id, and would be listed once for each.
Task<> Scanner::merge_aliases(Examiner& examiner) {
    constexpr std::uint8_t unlikely_id = 243;
    std::vector<FoundUnit>& units = findings_.units;
    const auto like_first = [&units](const FoundUnit& found) {
        return found.model == units.front().model && found.evidence == units.front().evidence;
    };
    if (units.size() < 2 || units.size() != plan_.units.size() ||
        !std::ranges::all_of(units, like_first)) {
        co_return;
    }
    const std::optional<FoundUnit> witness = co_await examiner.examine(unlikely_id, false);
    if (witness && like_first(*witness)) {
        units.resize(1);
        note("the device answers to every unit id, so it is listed once");
    }
}

/// Garbage for most ids comes from the line, and not from pairs of units.
void Scanner::explain_garbage(const Endpoint& setting) {
    const auto garbled = [&](const FoundUnit& found) {
        return found.conflict && found.setting == setting;
    };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(findings_.units, garbled));
    if (count > 2 && count > plan_.units.size() / 2) {
        std::erase_if(findings_.units, garbled);
        note(fmt::format("most ids draw garbage on {}, so they are not listed: look for another "
                         "master, noise or other settings",
                         describe(setting)));
    }
}

void Scanner::explain_silence() {
    const std::string more =
        fmt::format("{}more ids (--units 1-247) and a longer wait (--timeout 1s)",
                    plan_.stops_at_first_find ? "" : "other settings (--all), ");
    note(plan_.settings.front().is_serial()
             ? "no unit answered. Check the power, the baud rate, and whether the wires A and B "
               "are swapped; then try " +
                   more
             : "no unit answered. Check the gateway's baud rate and framing; then try " + more);
}

void Scanner::note(const std::string& text) {
    findings_.notes.push_back(text);
    listener_.on_news(text);
}

} // namespace busbar::scan
