#include "simulator/devices/generic/identifying_device.hpp"

#include <algorithm>

#include "common/lovato_id.hpp"
#include "profile/identify/evidence.hpp"
#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {
namespace {

ProtocolRules rules_of(const profile::Profile& profile) {
    ProtocolRules rules{.too_many_registers = modbus::exception::illegal_value};
    if (profile.type_code) {
        rules.functions.push_back(modbus::function::report_id);
    }
    return rules;
}

Value expected_value(const profile::IdentifyRow& row) {
    if (!row.expected.prefixes.empty()) {
        return row.expected.prefixes.front();
    }
    const profile::Range range = row.expected.ranges.front();
    if (row.encoding.gives == PointType::boolean) {
        return range.max != 0;
    }
    return row.is_proof ? range.min : (range.min + range.max) * Decimal(5, -1);
}

} // namespace

IdentifyingDevice::IdentifyingDevice(const profile::ProfilePtr& profile)
    : ProfileDevice(profile, rules_of(*profile)) {}

void IdentifyingDevice::personalise(DeviceOptions& options) {
    ProfileDevice::personalise(options);
    if (profile().type_code) {
        firmware_ = static_cast<int>(options.integer("firmware", firmware_, 0, 0xFF));
    }
}

void IdentifyingDevice::take_identity() {
    for (const profile::IdentifyRow& row : profile().identify) {
        if (!row.is_proof && passes(row)) {
            continue;
        }
        // Rows for different bits of a register share one answer.
        auto answer = std::ranges::find(fixed_answers_, row.block,
                                        &decltype(fixed_answers_)::value_type::first);
        if (answer == fixed_answers_.end()) {
            answer = fixed_answers_.emplace(answer, row.block, modbus::Words(row.block.count));
        }
        profile::encode_nearest(row.encoding, expected_value(row), answer->second);
        for (const profile::Group& group : profile().groups) {
            for (const profile::Point& point : group.points) {
                if (!point.computed && point.block == row.block) {
                    set(point.info.name, profile::decode(point.encoding, answer->second));
                }
            }
        }
    }
}

bool IdentifyingDevice::passes(const profile::IdentifyRow& row) {
    try {
        return judge(row, read(row.block)) == profile::Finding::expected;
    } catch (const device::ExceptionReply&) {
        return false;
    }
}

modbus::Words IdentifyingDevice::read(modbus::Block block) {
    for (const auto& [asked, words] : fixed_answers_) {
        if (asked == block) {
            return words;
        }
    }
    return ProfileDevice::read(block);
}

modbus::Bytes IdentifyingDevice::identity() {
    return adapters::lovato_id_reply(profile(), firmware_);
}

} // namespace busbar::simulator
