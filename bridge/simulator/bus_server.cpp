#include "simulator/bus_server.hpp"

#include <map>

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "model/error.hpp"
#include "simulator/simulated_gateway.hpp"
#include "support/text.hpp"

namespace busbar::simulator {
namespace {

constexpr int broadcast = 0;
constexpr int highest_unit_id = 247; // Modbus over serial line 1.02, 2.2

struct DeviceSlot {
    std::string model;
    std::unique_ptr<SimulatedDevice> device;
};

/// By unit id.
using DeviceSlots = std::map<int, DeviceSlot>;

/// The parts of `MODEL[:UNIT][,KEY=VALUE…]`.
struct DeviceArgument {
    std::string_view model;
    std::optional<std::string_view> ids;
    std::string_view options;
};

DeviceArgument split_argument(std::string_view text) {
    DeviceArgument argument;
    if (const auto comma = text.find(','); comma != std::string_view::npos) {
        argument.options = text.substr(comma + 1);
        text = text.substr(0, comma);
    }
    if (const auto colon = text.find(':'); colon != std::string_view::npos) {
        argument.ids = text.substr(colon + 1);
        text = text.substr(0, colon);
    }
    argument.model = text;
    return argument;
}

std::pair<int, int> parse_ids(std::string_view ids) {
    const auto dash = ids.find('-');
    const auto first = text::parse_integer(ids.substr(0, dash));
    const auto last =
        dash == std::string_view::npos ? first : text::parse_integer(ids.substr(dash + 1));
    if (!first || !last || *first < 1 || *last < *first || *last > highest_unit_id) {
        throw Error(ErrorCode::bad_argument,
                    "the unit id must be from 1 to 247, or a range such as 1-32");
    }
    return {static_cast<int>(*first), static_cast<int>(*last)};
}

std::pair<int, int> lowest_free_id(const DeviceSlots& slots) {
    for (int id = 1; id <= highest_unit_id; ++id) {
        if (!slots.contains(id)) {
            return {id, id};
        }
    }
    throw Error(ErrorCode::bad_argument, "every unit id is taken");
}

void add_devices(DeviceSlots& slots, const adapters::Catalogue& catalogue,
                 const DeviceArgument& argument) {
    const auto model = text::lower(argument.model);
    const auto [first, last] = argument.ids ? parse_ids(*argument.ids) : lowest_free_id(slots);
    for (int id = first; id <= last; ++id) {
        auto& slot = slots[id];
        if (slot.device) {
            throw Error(ErrorCode::bad_argument,
                        fmt::format("unit {} is a {} already", id, slot.model));
        }
        slot.device = make_device(catalogue, model, DeviceOptions(argument.options),
                                  static_cast<std::uint8_t>(id));
        slot.model = model;
    }
}

std::shared_ptr<DeviceSlots> make_slots(const adapters::Catalogue& catalogue,
                                        const std::vector<std::string>& devices) {
    auto slots = std::make_shared<DeviceSlots>();
    // Devices with an explicit unit id are added first.
    for (const bool has_ids : {true, false}) {
        for (const auto& text : devices) {
            try {
                if (const auto argument = split_argument(text);
                    argument.ids.has_value() == has_ids) {
                    add_devices(*slots, catalogue, argument);
                }
            } catch (const Error& error) {
                throw Error(error.code(), text + ": " + error.what());
            }
        }
    }
    return slots;
}

Task<std::optional<modbus::Pdu>> answer(std::shared_ptr<DeviceSlots> slots,
                                        modbus::ClientRequest request) {
    // A broadcast write reaches every device, and no device replies.
    if (request.unit_id == broadcast && !modbus::only_reads(request.pdu.front())) {
        for (auto& [id, slot] : *slots) {
            slot.device->answer(request.pdu, SteadyClock::now());
        }
    }
    const auto found = slots->find(request.unit_id);
    if (found == slots->end()) {
        co_return std::nullopt;
    }
    co_return found->second.device->answer(request.pdu, SteadyClock::now());
}

} // namespace

BusServer::BusServer(asio::io_context& io, const adapters::Catalogue& catalogue,
                     const BusServerSettings& settings) {
    auto endpoint = modbus::parse_url(settings.url);
    endpoint.baud = modbus::checked_baud(settings.baud);
    endpoint.format = modbus::parse_format(settings.format);
    const auto slots = make_slots(catalogue, settings.devices);
    for (const auto& [id, slot] : *slots) {
        devices_.push_back({static_cast<std::uint8_t>(id), slot.model});
    }
    const async::EventLoop loop(io);
    modbus::ClientRequestHandler handler = [slots](modbus::ClientRequest request) {
        return answer(slots, std::move(request));
    };
    modbus::ServerOptions options;
    if (!settings.gateway.empty()) {
        const auto gateway =
            std::make_shared<SimulatedGateway>(loop, settings.gateway, endpoint.framing, handler);
        handler = [gateway](modbus::ClientRequest request) {
            return gateway->answer(std::move(request));
        };
        options = gateway->server_options();
    }
    server_.emplace(loop, endpoint, std::move(handler), std::move(options));
}

} // namespace busbar::simulator
