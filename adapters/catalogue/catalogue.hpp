#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "device/factory.hpp"
#include "yaml/node.hpp"

namespace busbar::profile {
class Profile;
}

namespace busbar::adapters {

struct ProfileText {
    std::string path;
    std::string text; ///< UTF-8.
};

/// Every profile in the folder. Throws FileError.
std::vector<ProfileText> read_profiles(const std::string& folder);

/// The models that Busbar knows: the built-in ones, loaded when first asked for, and the user's.
class Catalogue {
public:
    Catalogue();
    /// Each profile replaces a built-in model of its name. Throws FileError.
    void add_profiles(const std::vector<ProfileText>& profiles);
    void add_profiles(const std::string& folder) { add_profiles(read_profiles(folder)); }

    std::vector<std::string> models() const;
    /// The models that a device without a configured model can turn out to be.
    std::vector<std::string> recognisable_models() const;
    bool has(const std::string& model) const;
    bool is_built_in(const std::string& model) const;

    /// The keys that the model adds to a device's config, such as `phases`. For no model: those
    /// of every model that can be recognised.
    std::vector<std::string> option_keys(const std::string& model) const;
    /// `device` is the device's map in the config; a bad option throws FileError.
    device::AdapterFactory factory(const std::string& model, const yaml::Node& device = {}) const;
    /// What the user should know about a device with these options, such as a key to set.
    std::vector<std::string> warnings(const std::string& model, const yaml::Node& device) const;
    /// What the device may turn out to be. An option that is `auto` gives one for each value.
    std::vector<std::shared_ptr<const Description>> descriptions(const std::string& model,
                                                                 const yaml::Node& device) const;
    std::set<std::string> alarm_codes(const std::string& model, const yaml::Node& device) const;
    /// The model's register map with default options and the newest firmware, for the simulator.
    std::shared_ptr<const profile::Profile> profile(const std::string& model) const;
    /// Changes when a user's profile does, so that a reload notices.
    std::string fingerprint(const std::string& model) const;
    /// The gap that is safe for a device of any model.
    Duration longest_gap() const;
    /// The catalogue keeps each profile that it has loaded until this is called.
    void free_unused_profiles() const;

    /// Stays valid after the catalogue is gone. `device` gives the options, as for `factory`.
    device::Recogniser recogniser(const yaml::Node& device = {}) const;

private:
    struct Models;
    std::shared_ptr<Models> models_;
};

} // namespace busbar::adapters
