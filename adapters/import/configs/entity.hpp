#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "import/question.hpp"
#include "import/register_list.hpp"
#include "yaml/node.hpp"

/// What the configurations of Home Assistant and ESPHome have in common.
namespace busbar::importer {

/// The text that ESPHome puts in place of each `${name}`.
using Substitutions = std::map<std::string, std::string, std::less<>>;

std::string substituted(std::string text, const Substitutions& substitutions);

/// The settings of a sensor or a switch. `keys` are blank-separated, and the first that has a value
/// is used. Each function throws UnusableRow or FileError for a value that it cannot read.
class Entity {
public:
    explicit Entity(yaml::Node node, const Substitutions* substitutions = nullptr)
        : node_(std::move(node)), substitutions_(substitutions) {}

    const yaml::Node& node() const { return node_; }
    /// The map under `key`, or a map in one of the entity's lists.
    Entity inner(const yaml::Node& map) const { return Entity(map, substitutions_); }

    bool has(std::string_view keys) const;
    std::string text(std::string_view keys, std::string_view fallback = "") const;
    /// For what does not change a value. It is the name of a `!secret`, and empty for a list.
    std::string label(std::string_view keys) const;
    std::optional<Decimal> number(std::string_view keys) const;
    std::optional<std::int64_t> integer(std::string_view keys, std::int64_t most) const;
    bool flag(std::string_view keys) const;

    /// The name and the address.
    Register new_register(std::string_view address_keys) const;
    /// The unit, and what the state class and the device class say.
    void read_classes(Register& entry) const;

private:
    const yaml::Node* find(std::string_view keys) const;

    yaml::Node node_;
    const Substitutions* substitutions_;
};

struct FoundEntity {
    Entity entity;
    std::string platform; ///< Such as `sensors` or `switch`.
    DeviceId device;
};

/// Adds the points of the device that the options choose. Throws FileError.
void add_entities(const std::vector<FoundEntity>& entities, const std::string& file,
                  const ImportOptions& options,
                  const std::function<std::vector<Register>(const FoundEntity&)>& registers_of,
                  RegisterList& list);

/// Loads included files, and limits the work: files may include each other in a cycle, and aliases
/// can make a small file very large. Each function throws FileError.
class ConfigLoader {
public:
    explicit ConfigLoader(RegisterList& list) : list_(&list) {}

    void count(const yaml::Node& node, std::size_t entries = 1);
    /// The content of the file at `path`, which the node `include` names. None, and a remark, if
    /// there is no such file.
    std::optional<yaml::Node> load(const yaml::Node& include, const std::string& path);

private:
    RegisterList* list_;
    int includes_ = 0;
    std::size_t included_size_ = 0;
    std::size_t nodes_ = 0;
};

} // namespace busbar::importer
