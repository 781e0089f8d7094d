#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "profile/profile.hpp"
#include "yaml/node.hpp"

namespace busbar::profile {

/// A parsed profile file, which builds the profile of each variant once. Any thread may call it.
class ProfileFile : public std::enable_shared_from_this<ProfileFile> {
public:
    /// Throws FileError, as `profile` does for the rows of the variant that it is asked for.
    static std::shared_ptr<const ProfileFile> parse(std::string_view text, const std::string& file);
    explicit ProfileFile(yaml::Node root);

    yaml::Node root() const { return root_; }
    std::vector<std::string> models() const { return models_; }
    /// What the model gives as its type in the answer to function 17. This builds no profile.
    std::optional<int> type_code(const std::string& model) const;
    std::vector<std::string> option_keys() const;

    /// The model with the options that `device`, its map in the config, chooses.
    Variant variant(const std::string& model, const yaml::Node& device = {}) const;
    ProfilePtr profile(Variant variant) const;

private:
    ProfilePtr build(const Variant& variant, const Profile* newest) const;

    yaml::Node root_;
    std::vector<std::string> models_;
    std::size_t variants_ = 0;
    mutable std::mutex mutex_;
    mutable std::vector<std::weak_ptr<const Profile>> made_;
};

using ProfileFilePtr = std::shared_ptr<const ProfileFile>;

} // namespace busbar::profile
