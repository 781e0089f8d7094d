#include "catalogue/recognise.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "common/id_report.hpp"
#include "support/text.hpp"

namespace busbar::adapters {
namespace {

/// Many servers put their name after the byte count, the id and the run indicator.
std::string name_in(const modbus::Bytes& report) {
    constexpr std::size_t name_start = 3;
    constexpr std::size_t shortest_name = 3;
    if (report.size() < name_start + shortest_name) {
        return {};
    }
    const auto name = std::span(report).subspan(name_start);
    const bool printable =
        std::ranges::all_of(name, [](std::uint8_t byte) { return byte >= ' ' && byte <= '~'; });
    return printable ? text::from_device(name) : "";
}

device::Recognised from_report(const modbus::Bytes& report,
                               const std::vector<DeviceFamily>& families) {
    device::Recognised found{.evidence = "function 17 gives " + text::hex(report)};
    for (const DeviceFamily& family : families) {
        if (!family.recognise_report) {
            continue;
        }
        if (const std::optional<device::Identity> identity = family.recognise_report(report)) {
            found.identity = *identity;
            return found;
        }
    }
    if (const std::string name = name_in(report); !name.empty()) {
        found.evidence += fmt::format(" (\"{}\")", name);
    }
    return found;
}

/// Also gives none if the device refuses or ignores the family's reads.
Task<std::optional<device::Identity>> by_reads(device::Session& session,
                                               const DeviceFamily& family) {
    try {
        co_return co_await family.recognise_by_reads(session);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::refused && error.code() != ErrorCode::no_answer &&
            error.code() != ErrorCode::bad_reply) {
            throw;
        }
    }
    co_return std::nullopt;
}

} // namespace

Task<device::Recognised> recognise(device::Session& session,
                                   const std::vector<DeviceFamily>& families) {
    const IdReport report = co_await ask_for_id(session);
    if (report.bytes) {
        // A device that answers function 17 cannot be a model that does not have that function.
        co_return from_report(*report.bytes, families);
    }
    device::Recognised found{.evidence = report.why_none};
    for (const DeviceFamily& family : families) {
        if (!family.recognise_by_reads) {
            continue;
        }
        const std::optional<device::Identity> identity = co_await by_reads(session, family);
        if (identity) {
            found.identity = *identity;
            found.evidence += fmt::format(", and its registers fit a {}", identity->model);
            break;
        }
    }
    co_return found;
}

} // namespace busbar::adapters
