#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/description.hpp"
#include "profile/codec/codec.hpp"
#include "profile/load/variant.hpp"
#include "profile/planner.hpp"

/// Register maps as data: see docs/profile-format.md.
namespace busbar::profile {

struct Point {
    PointInfo info;
    bool hidden = false;   ///< Read for the adapter's code, and not published.
    bool computed = false; ///< Has no registers: the adapter's code gives its value.
    std::string tag;
    modbus::Block block; ///< By wire address.
    Encoding encoding;
    std::size_t span = 0; ///< Among its group's.
};

struct Group {
    std::string name;
    std::vector<Point> points; ///< As the description has them, and then the hidden ones.
    std::size_t published = 0; ///< How many are not hidden.
    std::vector<Span> spans;
    std::vector<std::size_t> counters; ///< Positions in `points`.
    ReadPlan plan;
    ReadPlan ascii_plan;
    std::map<std::string, std::size_t, std::less<>> positions; ///< In `points`, by name.
};

/// A command that is one write.
struct WriteCommand {
    /// An argument that picks one of several like registers.
    struct Index {
        std::string argument;
        int first = 1;
        int last = 1;
        int stride = 1;
    };

    CommandInfo info;
    bool hidden = false;  ///< For the adapter's code only.
    int function = 6;     ///< 5, 6 or 16.
    modbus::Block block;  ///< By wire address; that of the first index.
    Encoding encoding;    ///< A choice's raw values are its labels; a boolean's `true` and `false`.
    std::string argument; ///< Gives the value; empty if that is fixed.
    Value value;          ///< The fixed value.
    std::optional<Index> index;
    bool idempotent = false;
    bool unanswered = false;
    bool read_back = false; ///< From the point `info.shown_by`.
    Value expected;         ///< What that must show; null for the value that was written.
};

class ProfileFile;

/// One variant's register map. Immutable, and shared by all devices of that variant.
struct Profile {
    std::shared_ptr<const ProfileFile> source;
    Variant variant; ///< With every option filled in.
    Selector selector;
    std::optional<int> type_code;
    int address_base = 0;
    ReadLimits limits;
    bool recheck = false; ///< The unit answers a damaged request with exception 02.
    /// As the description has them, and then those that hold hidden points only.
    std::vector<Group> groups;
    std::size_t published = 0; ///< How many of the groups the description has.
    std::vector<WriteCommand> commands;
    /// Every address that has a row, by table and address, with neighbours joined.
    std::vector<modbus::Block> listed;
    std::vector<modbus::Block> crossable; ///< The same, without secrets and what is read alone.
    std::vector<modbus::Block> secrets;
    std::shared_ptr<const Description> description;

    /// Hidden ones too; nullptr if there is none.
    const Point* find_point(std::string_view name) const;
    const WriteCommand* find_command(std::string_view name) const;
    /// An address as the manual prints it, as it goes on the wire.
    std::uint16_t wire(int address) const {
        return static_cast<std::uint16_t>(address - address_base);
    }
};

using ProfilePtr = std::shared_ptr<const Profile>;

/// A parsed profile file, which makes the profile of each variant once. Any thread may call it.
class ProfileFile : public std::enable_shared_from_this<ProfileFile> {
public:
    /// Adds what a family's code offers, such as procedures and parameters, to the description of
    /// a variant. The profile is complete but for its `description`.
    using Extend = std::function<void(const Profile&, Description&)>;

    /// Throws FileError, as `profile` does for the rows of the variant that it is asked for.
    static std::shared_ptr<const ProfileFile> parse(std::string_view text, const std::string& file,
                                                    Extend extend = {});
    ProfileFile(yaml::Node root, Extend extend);

    const yaml::Node& root() const { return root_; }
    const std::vector<std::string>& models() const { return models_; }
    /// The model with this `type_code`.
    std::optional<std::string> model_of(int type_code) const;
    std::vector<std::string> option_keys() const;

    /// The model with the options that `device`, its map in the config, chooses.
    Variant variant(const std::string& model, const yaml::Node& device = {}) const;
    ProfilePtr profile(Variant variant) const;

private:
    ProfilePtr build(const Variant& variant, const Description* newest) const;

    yaml::Node root_;
    Extend extend_;
    std::vector<std::string> models_;
    mutable std::mutex mutex_;
    mutable std::vector<std::weak_ptr<const Profile>> made_;
};

using ProfileFilePtr = std::shared_ptr<const ProfileFile>;

} // namespace busbar::profile
