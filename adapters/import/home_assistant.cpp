#include <algorithm>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "import/home_assistant_entity.hpp"
#include "import/names.hpp"
#include "import/register_list.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

constexpr std::string_view platforms =
    "sensors binary_sensors switches lights fans climates covers";
/// Files may include each other in a cycle, and aliases can make a small file very large.
constexpr int most_includes = 200;
constexpr std::size_t most_nodes = 100'000;

struct FoundEntity {
    yaml::Node node;
    std::string platform;
    std::string hub;
    std::string unit_id;
};

std::string scalar_in(const yaml::Node& map, std::string_view key) {
    const yaml::Node* value = map.find(key);
    return value != nullptr && value->is_scalar() ? value->text() : "";
}

/// Finds the entities in a whole configuration, a list of hubs, a hub or a list of sensors.
class EntityFinder {
public:
    explicit EntityFinder(RegisterList& list) : list_(&list) {}

    void visit(const yaml::Node& node, const std::string& platform, const std::string& hub) {
        if (++nodes_ > most_nodes) {
            node.fail(fmt::format("the configuration has more than {} entries", most_nodes));
        }
        if (node.is_list()) {
            for (const yaml::Node& item : node.items()) {
                visit(item, platform, hub);
            }
        } else if (node.is_map()) {
            visit_map(node, platform, hub);
        } else if (node.is_scalar() && node.tag().starts_with("!include")) {
            include(node, platform, hub);
        }
    }

    const std::vector<FoundEntity>& entities() const { return entities_; }

private:
    void visit_map(const yaml::Node& map, const std::string& platform, const std::string& hub) {
        const bool addressed = map.find("address") != nullptr || map.find("register") != nullptr;
        if (!platform.empty() || addressed) {
            add(map, platform.empty() ? platform_of(map) : platform, hub);
            return;
        }
        const std::string integration = scalar_in(map, "platform");
        if (!integration.empty() && integration != "modbus") {
            return;
        }
        for (const yaml::Node& entry : map.entries()) {
            // A configuration may repeat a key as `modbus 2`.
            const std::string key = entry.key().substr(0, entry.key().find(' '));
            if (is_among(key, platforms)) {
                visit(entry, key, scalar_in(map, "name"));
            } else if (key == "registers" && integration == "modbus") {
                visit(entry, "sensors", "");
            } else if (key == "modbus") {
                visit(entry, "", "");
            } else if (key == "sensor" && entry.is_list()) {
                visit_old_sensors(entry);
            }
        }
    }

    /// Before 2021 the registers were under `sensor`, beside other integrations' sensors.
    void visit_old_sensors(const yaml::Node& sensors) {
        for (const yaml::Node& item : sensors.items()) {
            if (item.is_map() && scalar_in(item, "platform") == "modbus") {
                visit(item, "", "");
            }
        }
    }

    /// A list without a key does not say which platform its entities have.
    static std::string platform_of(const yaml::Node& entity) {
        const bool written = entity.find("write_type") != nullptr ||
                             entity.find("command_on") != nullptr ||
                             entity.find("verify") != nullptr;
        return written ? "switches" : "sensors";
    }

    void add(const yaml::Node& node, const std::string& platform, const std::string& hub) {
        std::string unit_id = scalar_in(node, "slave") + scalar_in(node, "device_address");
        if (const auto number = text::parse_integer(unit_id.empty() ? "1" : unit_id)) {
            unit_id = std::to_string(*number);
        }
        entities_.push_back({node, platform, hub.empty() ? scalar_in(node, "hub") : hub, unit_id});
    }

    void include(const yaml::Node& node, const std::string& platform, const std::string& hub) {
        namespace fs = std::filesystem;
        const fs::path path = fs::path(node.file()).parent_path() / node.text();
        const FileLocation location{node.file(), node.line()};
        std::error_code error;
        if (node.tag() != "!include" || !fs::is_regular_file(path, error)) {
            list_->skip(location, node.tag() + " " + node.text(),
                        "there is no such file here; import each included file by itself");
        } else if (++includes_ > most_includes) {
            node.fail("the files include each other without end");
        } else {
            const yaml::Node content = yaml::load(path.string());
            included_size_ += content.expanded_size();
            if (included_size_ > yaml::max_expanded_size) {
                node.fail("the included files are too large; import each of them by itself");
            }
            visit(content, platform, hub);
        }
    }

    RegisterList* list_;
    std::vector<FoundEntity> entities_;
    int includes_ = 0;
    std::size_t included_size_ = 0;
    std::size_t nodes_ = 0;
};

/// A profile describes one device.
std::vector<FoundEntity> of_one_device(const std::vector<FoundEntity>& all,
                                       const ImportOptions& options) {
    std::vector<FoundEntity> chosen = all;
    std::erase_if(chosen, [&](const FoundEntity& each) {
        return (!options.hub.empty() && each.hub != options.hub) ||
               (options.unit_id && each.unit_id != std::to_string(*options.unit_id));
    });
    const auto other = std::ranges::find_if(chosen, [&](const FoundEntity& each) {
        return each.hub != chosen.front().hub || each.unit_id != chosen.front().unit_id;
    });
    if (all.empty() || (!chosen.empty() && other == chosen.end())) {
        return chosen;
    }
    std::set<std::string> devices;
    for (const FoundEntity& each : all) {
        devices.insert((each.hub.empty() ? "" : fmt::format("--hub '{}' ", each.hub)) + "--unit " +
                       each.unit_id);
    }
    (chosen.empty() ? all.front() : *other)
        .node.fail("a profile describes one device; choose it with " +
                   text::join({devices.begin(), devices.end()}, " or "));
}

} // namespace

RegisterList from_home_assistant(std::string_view text, const std::string& file,
                                 const ImportOptions& options) {
    RegisterList list(0);
    if (options.address_base.value_or(0) != 0 || !options.table.empty() || !options.types.empty() ||
        !options.order.empty()) {
        list.remark({file}, "a Home Assistant configuration gives its own addresses, tables, "
                            "types and orders, so the options for these were not used");
    }
    EntityFinder finder(list);
    finder.visit(yaml::parse(text, file), "", "");
    std::size_t made = 0;
    for (const FoundEntity& entity : of_one_device(finder.entities(), options)) {
        if (made > most_nodes) {
            entity.node.fail(fmt::format("the entities make more than {} points", most_nodes));
        }
        const FileLocation location{entity.node.file(), entity.node.line()};
        try {
            std::vector<Register> entries = registers_of_entity(entity.node, entity.platform);
            made += entries.size();
            for (Register& entry : entries) {
                list.add(std::move(entry));
            }
        } catch (const UnusableRow& why) {
            list.skip(location, scalar_in(entity.node, "name"), why.what());
        } catch (const FileError& fault) {
            list.skip(location, scalar_in(entity.node, "name"), fault.what());
        }
    }
    return list;
}

} // namespace busbar::importer
