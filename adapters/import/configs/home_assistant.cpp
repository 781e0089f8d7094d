#include "import/configs/home_assistant_entity.hpp"
#include "import/notation/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

constexpr std::string_view platforms =
    "sensors binary_sensors switches lights fans climates covers";

/// Finds the entities in a whole configuration, a list of hubs, a hub or a list of sensors.
class EntityFinder {
public:
    explicit EntityFinder(RegisterList& list) : loader_(list) {}

    void visit(const yaml::Node& node, const std::string& platform, const std::string& hub) {
        loader_.count(node);
        if (node.is_list()) {
            for (const yaml::Node& item : node.items()) {
                visit(item, platform, hub);
            }
        } else if (node.is_map()) {
            visit_map(node, platform, hub);
        } else if (node.is_scalar() && node.tag().starts_with("!include")) {
            if (const std::optional<yaml::Node> content = loader_.load(node, node.text())) {
                visit(*content, platform, hub);
            }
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
        const std::string integration = Entity(map).label("platform");
        if (!integration.empty() && integration != "modbus") {
            return;
        }
        for (const yaml::Node& entry : map.entries()) {
            // A configuration may repeat a key as `modbus 2`.
            const std::string key = entry.key().substr(0, entry.key().find(' '));
            if (is_among(key, platforms)) {
                visit(entry, key, Entity(map).label("name"));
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
            if (item.is_map() && Entity(item).label("platform") == "modbus") {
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
        const Entity entity(node);
        std::string unit_id = entity.label("slave device_address");
        if (const auto number = text::parse_integer(unit_id.empty() ? "1" : unit_id)) {
            unit_id = std::to_string(*number);
        }
        entities_.push_back({entity, platform, {hub.empty() ? entity.label("hub") : hub, unit_id}});
    }

    ConfigLoader loader_;
    std::vector<FoundEntity> entities_;
};

} // namespace

RegisterList from_home_assistant(std::string_view text, const std::string& file,
                                 const ImportOptions& options) {
    RegisterList list;
    EntityFinder finder(list);
    finder.visit(yaml::parse(text, file), "", "");
    add_entities(finder.entities(), file, options, home_assistant_registers, list);
    return list;
}

} // namespace busbar::importer
