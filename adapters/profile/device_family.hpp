#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "device/factory.hpp"
#include "profile/load/profile_file.hpp"

namespace busbar::profile {

/// What a folder of adapters gives the catalogue, from `busbar::FOLDER::family()` in
/// `FOLDER/family.hpp`. Making a DeviceFamily parses nothing, so that the executable starts at
/// once.
struct DeviceFamily {
    std::vector<std::string> models;
    /// The keys of a device's config that `factory` reads, beyond the profile's own `options`.
    std::vector<std::string> option_keys;

    /// The file that describes the models. Parse it on the first call, and keep it in a static.
    std::function<ProfileFilePtr()> source;
    /// `profile` has the device's options and the newest firmware. A bad option in `device`, the
    /// device's map in the config, throws FileError. Left empty, it makes plain ProfileAdapters.
    std::function<device::AdapterFactory(ProfilePtr profile, const yaml::Node& device)> factory;

    /// The model that gives this answer to function 17, as `Session::report_id` returns it; none
    /// if it is not of this family. The length counts as well as the type code. May be empty.
    std::function<std::optional<device::Identity>(const modbus::Bytes& report)> recognise_report;
    /// For devices without function 17; only reads. An ExceptionReply counts as none. May be empty.
    std::function<Task<std::optional<device::Identity>>(device::Session&)> recognise_by_reads;
};

/// A `factory` whose adapters are constructed from the profile and these further arguments.
template <typename FamilyAdapter, typename... Arguments>
auto factory_of(Arguments... arguments) {
    return [=](const ProfilePtr& profile, const yaml::Node& /*device*/) -> device::AdapterFactory {
        return [=] { return std::make_unique<FamilyAdapter>(profile, arguments...); };
    };
}

} // namespace busbar::profile
