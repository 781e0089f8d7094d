#include <algorithm>
#include <map>
#include <set>

#include "catalogue/catalogue.hpp"
#include "profile/codec/bits.hpp"
#include "profile/load/notation.hpp"
#include "profile/profile.hpp"
#include "support/adapter_rig.hpp"
#include "support/catch.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

using Faults = std::vector<std::string>;

/// Every model at the oldest and the newest firmware, and with each value of each option.
const std::vector<ProfilePtr>& every_profile() {
    static const std::vector<ProfilePtr> profiles = [] {
        std::vector<ProfilePtr> all;
        for (const std::string& model : test::catalogue().models()) {
            const ProfilePtr usual = all.emplace_back(test::catalogue().profile(model));
            const ProfileFile& source = *usual->source;
            all.push_back(source.profile({.model = model, .firmware = 0}));
            for (const std::string& key : source.option_keys()) {
                for (const yaml::Node& value :
                     source.root().require("options").require(key).items()) {
                    all.push_back(source.profile(
                        {.model = model, .options = {{key, option_value(value.text())}}}));
                }
            }
        }
        return all;
    }();
    return profiles;
}

/// What `check` finds wrong with any published point, each once.
template <typename Check>
std::string faults_of_points(Check check) {
    std::set<std::string> faults;
    for (const ProfilePtr& profile : every_profile()) {
        for (const GroupInfo& group : profile->description->groups) {
            for (const PointInfo& point : group.points) {
                if (const std::string fault = check(point); !fault.empty()) {
                    faults.insert(profile->variant.model + " " + point.name + ": " + fault);
                }
            }
        }
    }
    return text::join({faults.begin(), faults.end()}, "\n");
}

/// The unit that a name promises; none if it promises none. The first match counts.
std::optional<std::string> unit_for(const std::string& name) {
    static const std::vector<std::pair<std::string, std::string>> quantities{
        {"count", ""},
        {"percent", "%"},
        {"minutes", "min"},
        {"fuel_rate", "L/h"},
        {"angle", "°"},
        {"thd", "%"},
        {"rhd", "%"},
        {"harmonic", "%"},
        {"asymmetry", "%"},
        {"power_factor", ""},
        {"cos_phi", ""},
        {"reactive_energy", "kvarh"},
        {"active_energy", "kWh"},
        {"apparent_energy", "kVAh"},
        {"reactive_power", "var"},
        {"active_power", "W"},
        {"apparent_power", "VA"},
        {"voltage", "V"},
        {"current", "A"},
        {"frequency", "Hz"},
        {"temperature", "°C"},
        {"pressure", "bar"},
        {"engine_speed", "rpm"},
        {"hours", "h"}};
    for (const auto& [quantity, unit] : quantities) {
        if (("_" + name + "_").find("_" + quantity + "_") != std::string::npos) {
            return unit;
        }
    }
    return std::nullopt;
}

/// The bits of each of its registers that a point decodes.
modbus::Words bits_of(const Point& point) {
    const Encoding& encoding = point.encoding;
    const bool partial = encoding.bits || !encoding.flags.empty();
    modbus::Words words(encoding.length, partial ? 0 : 0xFFFF);
    if (!encoding.flags.empty()) {
        encode(encoding, encoding.flags, words);
    } else if (encoding.bits) {
        split_words(mask_of(encoding.bits->count) << encoding.bits->first, encoding.order, words);
    }
    return words;
}

void find_overlaps(const Profile& profile, Faults& faults) {
    std::map<std::pair<modbus::Table, int>, std::uint16_t> taken;
    for (const Group& group : profile.groups) {
        for (const Point& point : std::span(group.points).first(group.published)) {
            if (point.computed || point.info.name == "alarms_latched") { // A part of `alarms`.
                continue;
            }
            int address = point.block.address;
            for (const std::uint16_t bits : bits_of(point)) {
                std::uint16_t& others = taken[{point.block.table, address++ % 0x10000}];
                if ((others & bits) != 0) {
                    faults.push_back(profile.variant.model + " " + point.info.name);
                }
                others |= bits;
            }
        }
    }
}

bool reads_all(const Profile& profile, const Group& group, bool ascii) {
    const int limit = ascii ? profile.limits.registers_ascii : profile.limits.registers;
    std::size_t next = 0;
    for (const Read& read : ascii ? group.ascii_plan : group.plan) {
        const auto lists = [&](const modbus::Block& listed) { return covers(listed, read.block); };
        const bool one_long_value = ascii && read.last - read.first == 1;
        if (read.first != next || std::ranges::none_of(profile.listed, lists) ||
            (read.block.count > limit && !one_long_value)) {
            return false;
        }
        next = read.last;
    }
    return next == group.spans.size();
}

TEST_CASE("the catalogue has every model") {
    std::vector<std::string> models = test::catalogue().models();
    std::ranges::sort(models);
    CHECK(text::join(models, " ") ==
          "8bga dcrj12 dcrj8 dmecd dmed310t2 dmg210 dmg300 dmg700 dmg800 dmg900 micra_e rgk610 "
          "rgk700 rgk700sa rgk750 rgk800 rgk800sa rgk900 rgk900mc rgk900sa");
}

TEST_CASE("one name has one type and one unit on every device") {
    std::map<std::string, std::string> first_seen;
    const std::string faults = faults_of_points([&](const PointInfo& point) {
        const std::string form = std::string(to_string(point.type)) + " " + point.unit;
        const std::string& first = first_seen.emplace(point.name, form).first->second;
        return form == first ? "" : form + ", elsewhere " + first;
    });
    INFO(faults);
    CHECK(faults.empty());
}

TEST_CASE("a unit is the one that its quantity always has") {
    const std::set<std::string> units{"",      "V",    "A",  "W",   "var", "VA", "Hz", "kWh",
                                      "kvarh", "kVAh", "°C", "bar", "%",   "s",  "rpm"};
    const std::string faults = faults_of_points([&](const PointInfo& point) {
        const std::optional<std::string> promised = unit_for(point.name);
        const bool right = promised && point.type == PointType::number ? point.unit == *promised
                                                                       : units.contains(point.unit);
        return right ? "" : "in '" + point.unit + "'";
    });
    INFO(faults);
    CHECK(faults.empty());
}

TEST_CASE("no two points of a device decode the same bit") {
    Faults faults;
    for (const ProfilePtr& profile : every_profile()) {
        find_overlaps(*profile, faults);
    }
    CAPTURE(faults);
    CHECK(faults.empty());
}

TEST_CASE("every group is planned within its model's limit and its listed addresses") {
    for (const ProfilePtr& profile : every_profile()) {
        for (const Group& group : profile->groups) {
            CAPTURE(profile->variant.model, group.name);
            CHECK(reads_all(*profile, group, false));
            CHECK(reads_all(*profile, group, true));
        }
    }
}

TEST_CASE("a device polls live, status and energy, and has up to six headlines") {
    for (const ProfilePtr& profile : every_profile()) {
        CAPTURE(profile->variant.model);
        const Description& description = *profile->description;
        std::ptrdiff_t headlines = 0;
        for (const GroupInfo& group : description.groups) {
            CHECK(group.every.has_value() ==
                  (group.name == "live" || group.name == "status" || group.name == "energy"));
            headlines +=
                std::ranges::count(group.points, Prominence::headline, &PointInfo::prominence);
        }
        CHECK(headlines <= 6);
        CHECK((headlines > 0) == description.group_index("live").has_value());
    }
}

} // namespace
} // namespace busbar::profile
