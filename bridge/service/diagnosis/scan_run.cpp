#include "service/diagnosis/scan_run.hpp"

#include <algorithm>

#include "modbus/pdu.hpp"
#include "scan/device_detector.hpp"
#include "service/fleet/raw_target.hpp"

namespace busbar::service {
namespace {

constexpr Duration procedure_wait = std::chrono::seconds(5);

/// A read that one of the devices answers at each poll.
void offer_polled_read(const Devices& devices, bool ascii, scan::DeviceDetector& detector) {
    for (const auto& device : devices) {
        for (const PolledGroup& polled : device->view()->polled) {
            if (!device->online() || device->is_added(polled.group)) {
                continue;
            }
            const std::vector<modbus::Pdu> reads = device->adapter()->plan(polled.group, ascii);
            if (!reads.empty() && modbus::only_reads(reads.front().front())) {
                detector.set_answered(static_cast<std::uint8_t>(device->settings().unit_id),
                                      reads.front());
                return;
            }
        }
    }
}

} // namespace

ScanRun::ScanRun(async::EventLoop loop, const Fleet& fleet, std::shared_ptr<Bus> its_bus,
                 std::string units, const std::vector<std::uint8_t>& unit_ids)
    : loop_(loop), fleet_(fleet), bus_(std::move(its_bus)), bus_id_(bus_->settings().id),
      units_(std::move(units)), total_(unit_ids.size()),
      scanner_(loop,
               {.settings = {bus_->settings().endpoint}, .unit_ids = list_online_devices(unit_ids)},
               {}) {}

/// Returns the other unit ids.
std::vector<std::uint8_t> ScanRun::list_online_devices(const std::vector<std::uint8_t>& unit_ids) {
    std::vector<std::uint8_t> others;
    for (const std::uint8_t unit_id : unit_ids) {
        const Devices devices = fleet_.devices_at(*bus_, unit_id);
        const auto online = std::ranges::find_if(devices, &Device::online);
        if (online == devices.end()) {
            others.push_back(unit_id);
            continue;
        }
        const DeviceView& view = *(*online)->view();
        online_.push_back({.unit_id = unit_id,
                           .setting = bus_->settings().endpoint,
                           .model = view.description->model,
                           .title = view.description->title,
                           .firmware = view.firmware});
    }
    return others;
}

Task<> ScanRun::run(ScanSettings settings) {
    try {
        co_await search(settings);
    } catch (const std::exception&) {
        if (!error_ && !ignores_ids_) {
            error_ = current_error();
        }
    }
    status_ = ScanStatus::done;
    if (error_) {
        status_ =
            error_->code() == ErrorCode::cancelled ? ScanStatus::cancelled : ScanStatus::failed;
    }
    bus_.reset();
    changed_.notify();
}

void ScanRun::cancel(const std::string& cause) {
    if (!finished() && !error_) {
        error_ = Error(ErrorCode::cancelled, cause);
        bus_->arbiter().drop_cancelled();
        changed_.notify();
    }
}

Task<> ScanRun::wait_for_end(Duration longest) {
    const auto has_ended = [this] { return finished(); };
    const Instant now = loop_.now();
    const Instant deadline = now + std::min(longest, Instant::max() - now);
    co_await changed_.until(has_ended, deadline);
}

/// Any other code than `cancelled` would end only the recognition of one device.
void ScanRun::require_no_error() const {
    if (error_) {
        throw Error(ErrorCode::cancelled, error_->what());
    }
}

Task<> ScanRun::search(const ScanSettings& settings) {
    scan::BusAccess access{.exchange = std::bind_front(&ScanRun::exchange, this),
                           .recognise =
                               std::bind_front(&ScanRun::recognise, this, std::cref(settings))};
    const bus::Settings& of_bus = bus_->settings();
    scan::DeviceDetector detector(loop_, bus_->arbiter(), std::move(access), of_bus.timeout,
                                  settings.longest_gap(), false);
    offer_polled_read(fleet_.devices_on(*bus_), of_bus.endpoint.framing == modbus::Framing::ascii,
                      detector);
    co_await scanner_.run_with(detector);
}

Task<modbus::Reply> ScanRun::exchange(std::uint8_t unit_id, modbus::Request request) {
    if (!modbus::only_reads(request.pdu.front())) {
        throw Error(ErrorCode::internal, "a scan only reads");
    }
    co_await leave_room_for_polls();
    ProcedureClaims claims;
    co_await claims.take(reached_, loop_.now() + procedure_wait);
    require_no_error();
    bus_->excuse_late_polls();
    last_began_ = loop_.now();
    bus::Scheduling scheduling{.priority = bus::Priority::bulk,
                               .due = last_began_,
                               .scanning = true,
                               .cancelled = [this] { return error_.has_value(); }};
    modbus::Reply reply =
        co_await bus_->arbiter().exchange(unit_id, std::move(request), std::move(scheduling));
    last_ended_ = loop_.now();
    last_was_answered_ = modbus::device_answered(reply);
    if (reply.outcome == modbus::Outcome::not_sent && !error_) {
        error_ = Error(ErrorCode::offline, reply.cause);
    }
    require_no_error();
    co_return reply;
}

/// The arbiter shares a bus by the number of requests, but a silent unit id takes as long as many
/// polls. So the scan also shares the time.
Task<> ScanRun::leave_room_for_polls() {
    if (fleet_.devices_on(*bus_).empty()) {
        co_return;
    }
    const Duration took = last_ended_ - last_began_;
    // The polls that have waited end meanwhile, and show whether they were late.
    co_await rest_until(last_ended_ + took / 4);
    // If replies do not name their device, a late reply could be taken for that of any poll.
    const bool holds_up_polls = !last_was_answered_ && bus_->settings().ignores_headers();
    if (holds_up_polls || bus_->last_late_poll() > last_began_) {
        co_await rest_until(last_ended_ + rest_after_late_polls(took));
    }
}

Task<> ScanRun::rest_until(Instant end) {
    const auto is_cancelled = [this] { return error_.has_value(); };
    co_await changed_.until(is_cancelled, end);
}

Task<device::Recognised> ScanRun::recognise(const ScanSettings& settings, std::uint8_t unit_id,
                                            device::Session& session) {
    reached_ = co_await reached_through(unit_id);
    device::Recognised found;
    try {
        found = co_await settings.recognise(session);
    } catch (const std::exception&) {
        reached_.clear();
        throw;
    }
    for (const auto& device : std::exchange(reached_, {})) {
        found.evidence = "its replies are not shown, because they may hold a password";
        const auto& description = device->view()->description;
        if (found.identity.model.empty() || !description ||
            description->model == found.identity.model) {
            may_be_[unit_id] = device->id();
        }
    }
    co_return found;
}

/// The configured devices that may be what answers at this unit id.
Task<Devices> ScanRun::reached_through(std::uint8_t unit_id) {
    if (Devices own = fleet_.devices_at(*bus_, unit_id); !own.empty()) {
        co_return own;
    }
    const Devices configured = fleet_.devices_on(*bus_);
    UnitIdAliases& aliases = bus_->aliases();
    if (aliases.possible_targets(unit_id, configured).empty()) {
        co_return Devices();
    }
    co_await aliases.test(unit_id, configured);
    if (aliases.ignores_ids()) {
        ignores_ids_ = true;
        throw Error(ErrorCode::cancelled, "there is nothing more to find");
    }
    co_return aliases.possible_targets(unit_id, configured);
}

Scan ScanRun::view(bool config_has_devices_key) const {
    const bool is_done = status_ == ScanStatus::done;
    Scan view{.bus = bus_id_,
              .units = units_,
              .status = status_,
              .done = is_done ? total_ : online_.size() + scanner_.tried(),
              .total = total_,
              .notes = scanner_.result().notes,
              .error = finished() ? error_ : std::nullopt};
    if (ignores_ids_) {
        view.notes.emplace_back(
            "the other end answers to every unit id, so the scan cannot find another device");
    }
    std::vector<scan::FoundDevice> all = scanner_.result().devices;
    all.insert(all.end(), online_.begin(), online_.end());
    std::ranges::sort(all, {}, &scan::FoundDevice::unit_id);
    const auto present_bus = fleet_.bus(bus_id_);
    if (!present_bus) {
        return view; // Nothing tells any more which units are configured.
    }
    std::vector<scan::FoundDevice> unconfigured;
    for (scan::FoundDevice& found : all) {
        const Devices configured = fleet_.devices_at(*present_bus, found.unit_id);
        view.found.push_back({.unit_id = found.unit_id,
                              .model = found.model,
                              .title = found.title,
                              .candidates = found.candidates,
                              .device = configured.empty() ? "" : configured.front()->id(),
                              .problem = found.conflict ? describe(found) : ""});
        if (const auto twin = may_be_.find(found.unit_id); twin != may_be_.end()) {
            found.may_be = fleet_.device(twin->second) ? twin->second : "";
        }
        if (configured.empty()) {
            unconfigured.push_back(std::move(found));
        }
    }
    const auto is_taken = [this](const std::string& id) { return fleet_.device(id) != nullptr; };
    if (!unconfigured.empty()) {
        view.config = (config_has_devices_key ? "" : "devices:\n") +
                      to_device_entries(unconfigured, bus_id_, is_taken);
    }
    return view;
}

} // namespace busbar::service
