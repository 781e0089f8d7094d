#include "simulator/bus_server.hpp"

#include <array>

#include "modbus/pdu.hpp"
#include "modbus/server.hpp"
#include "model/error.hpp"
#include "support/text.hpp"

#include <asio/io_context.hpp>
#include <fmt/core.h>

namespace busbar::simulator {
namespace {

constexpr int broadcast = 0;
constexpr int highest_id = 247; // Modbus over serial line 1.02, 2.2

struct Seat {
    std::string model;
    std::unique_ptr<SimulatedDevice> unit;
};

/// By unit id.
using Seats = std::array<Seat, 256>;

/// `MODEL[:UNIT][,KEY=VALUE…]`, in its parts.
struct Wish {
    std::string_view model;
    std::optional<std::string_view> ids;
    std::string_view options;
};

Wish split_wish(std::string_view text) {
    Wish wish;
    if (const auto comma = text.find(','); comma != std::string_view::npos) {
        wish.options = text.substr(comma + 1);
        text = text.substr(0, comma);
    }
    if (const auto colon = text.find(':'); colon != std::string_view::npos) {
        wish.ids = text.substr(colon + 1);
        text = text.substr(0, colon);
    }
    wish.model = text;
    return wish;
}

std::pair<int, int> parse_ids(std::string_view ids) {
    const auto dash = ids.find('-');
    const auto first = text::parse_integer(ids.substr(0, dash));
    const auto last =
        dash == std::string_view::npos ? first : text::parse_integer(ids.substr(dash + 1));
    if (!first || !last || *first < 1 || *last < *first || *last > highest_id) {
        throw Error(ErrorCode::bad_argument,
                    "the unit must be an id from 1 to 247, or a range such as 1-32");
    }
    return {static_cast<int>(*first), static_cast<int>(*last)};
}

std::pair<int, int> lowest_free_id(const Seats& seats) {
    for (int id = 1; id <= highest_id; ++id) {
        if (!seats.at(id).unit) {
            return {id, id};
        }
    }
    throw Error(ErrorCode::bad_argument, "every unit id is taken");
}

void place(Seats& seats, const adapters::Catalogue& catalogue, const Wish& wish) {
    const auto model = text::lower(wish.model);
    const auto [first, last] = wish.ids ? parse_ids(*wish.ids) : lowest_free_id(seats);
    for (int id = first; id <= last; ++id) {
        auto& seat = seats.at(id);
        if (seat.unit) {
            throw Error(ErrorCode::bad_argument,
                        fmt::format("unit {} is a {} already", id, seat.model));
        }
        seat.unit = make_device(catalogue, model, DeviceOptions(wish.options),
                                static_cast<std::uint8_t>(id));
        seat.model = model;
    }
}

std::shared_ptr<Seats> make_seats(const adapters::Catalogue& catalogue,
                                  const std::vector<std::string>& devices) {
    auto seats = std::make_shared<Seats>();
    // Units that name their id choose first.
    for (const bool named : {true, false}) {
        for (const auto& text : devices) {
            try {
                if (const auto wish = split_wish(text); wish.ids.has_value() == named) {
                    place(*seats, catalogue, wish);
                }
            } catch (const Error& error) {
                throw Error(error.code(), text + ": " + error.what());
            }
        }
    }
    return seats;
}

/// A broadcast write reaches every unit, and none replies.
void hear_broadcast(Seats& seats, const modbus::Pdu& request) {
    for (auto& seat : seats) {
        if (seat.unit && !modbus::only_reads(request.front())) {
            seat.unit->answer(request, SteadyClock::now());
        }
    }
}

Task<std::optional<modbus::Pdu>> answer(std::shared_ptr<Seats> seats,
                                        modbus::ClientRequest request) {
    if (request.unit_id == broadcast) {
        hear_broadcast(*seats, request.pdu);
    }
    const auto& unit = seats->at(request.unit_id).unit;
    co_return unit ? unit->answer(request.pdu, SteadyClock::now()) : std::nullopt;
}

modbus::Endpoint endpoint_of(const BusServerSettings& settings) {
    auto endpoint = modbus::parse_url(settings.url);
    endpoint.baud = modbus::checked_baud(settings.baud);
    endpoint.format = modbus::parse_format(settings.format);
    return endpoint;
}

} // namespace

struct BusServer::Impl {
    std::shared_ptr<Seats> seats;
    std::unique_ptr<modbus::Server> server;
};

BusServer::BusServer(asio::io_context& io, const adapters::Catalogue& catalogue,
                     const BusServerSettings& settings)
    : impl_(std::make_unique<Impl>()) {
    const auto endpoint = endpoint_of(settings);
    impl_->seats = make_seats(catalogue, settings.devices);
    impl_->server = std::make_unique<modbus::Server>(
        io.get_executor(), endpoint, [seats = impl_->seats](modbus::ClientRequest request) {
            return answer(seats, std::move(request));
        });
}

BusServer::~BusServer() = default;

std::string BusServer::url() const {
    return modbus::to_string(impl_->server->endpoint());
}

std::vector<BusServer::ServedDevice> BusServer::devices() const {
    std::vector<ServedDevice> placed;
    for (int id = 1; id <= highest_id; ++id) {
        if (const auto& seat = impl_->seats->at(id); seat.unit) {
            placed.push_back({static_cast<std::uint8_t>(id), seat.model});
        }
    }
    return placed;
}

} // namespace busbar::simulator
