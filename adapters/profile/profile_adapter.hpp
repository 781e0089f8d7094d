#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "device/adapter.hpp"
#include "profile/profile.hpp"

namespace busbar::profile {

/// A group's values by name, for the code that completes them.
class Readout {
public:
    /// `values` may end before the hidden points, as it does after `read_group`.
    Readout(const Group& group, std::vector<Value>& values) : group_(&group), values_(&values) {}

    const std::string& group() const { return group_->name; }
    bool has(std::string_view point) const;
    /// Null if the group has no such point, or its value is not known.
    const Value& get(std::string_view point) const;
    /// Does nothing if the group has no such point.
    void set(std::string_view point, Value value);

private:
    const Group* group_;
    std::vector<Value>* values_;
};

class GroupReader;
class RegisterImage;

/// The adapter for a device that a profile describes in full, and the base of those that need
/// code too. A family overrides what it adds to, and calls the base for the rest:
///
/// - `identify` asks the unit what it is, and calls `use_firmware`.
/// - `derive` fills computed points from hidden ones.
/// - `read_group` and `plan` add requests that are no register reads, such as function 07.
/// - `execute` runs procedures, and guards commands.
class ProfileAdapter : public device::Adapter {
public:
    explicit ProfileAdapter(ProfilePtr profile);
    ~ProfileAdapter() override;
    ProfileAdapter(const ProfileAdapter&) = delete;
    ProfileAdapter& operator=(const ProfileAdapter&) = delete;
    ProfileAdapter(ProfileAdapter&&) = delete;
    ProfileAdapter& operator=(ProfileAdapter&&) = delete;

    std::shared_ptr<const Description> description() const override;
    /// Reads one point, and takes any answer as the configured model.
    Task<device::Identity> identify(device::Session& session) override;
    Task<> read_group(device::Session& session, std::size_t group,
                      std::vector<Value>& values) override;
    std::vector<modbus::Pdu> plan(std::size_t group, bool ascii) const override;
    /// Runs one of the profile's commands, hidden ones too, with its read-back.
    Task<Json> execute(device::Session& session, std::string command, Json arguments) override;
    void check(const std::string& command, const Json& arguments) const override;
    bool holds_secret(const modbus::Block& block) const override;

    /// `use_firmware` and `rescale` replace it: across a `co_await`, keep `shared_profile()`.
    const Profile& profile() const { return *profile_; }
    ProfilePtr shared_profile() const { return profile_; }

    /// One point, hidden or not, read now; null if the unit lacks it. For a computed point its
    /// whole group is read.
    Task<Value> read_point(device::Session& session, std::string name);

protected:
    /// Switches to this firmware's rows. If it is another, what the unit refused is forgotten.
    void use_firmware(int firmware);
    /// Applies to the tagged points and commands from now on; `{}` undoes it. Cheap when nothing
    /// changes. Called from `derive`, it applies to the values at hand too.
    void rescale(const std::string& tag, const Rescale& rescale);

    /// Called with each group's values, hidden points included, before they are handed out.
    virtual void derive(Readout& /*readout*/) {}

private:
    void decode_group(std::size_t group, const RegisterImage& image, std::vector<Value>& values);
    Task<Json> read_back(device::Session& session, std::string point, Value expected,
                         bool answered);

    ProfilePtr profile_;
    std::shared_ptr<GroupReader> reader_;
};

} // namespace busbar::profile
