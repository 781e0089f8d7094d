#include <algorithm>
#include <deque>

#include <fmt/core.h>

#include "import/configs/esphome_entity.hpp"
#include "import/notation/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

constexpr std::string_view esphome_platforms =
    "sensor binary_sensor text_sensor number select switch output";

/// Such as `500ms`, `15sec` or `1 min`; none for `never`.
std::optional<Duration> interval_in(const std::string& text) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
    const auto unit = meaning_of<std::string_view>(text::trim(std::string_view(text).substr(end)),
                                                   {{"ms", "ms milliseconds"},
                                                    {"s", "s sec seconds"},
                                                    {"m", "min minutes"},
                                                    {"h", "h hours"}});
    const auto interval = unit ? parse_duration(text.substr(0, end).append(*unit)) : std::nullopt;
    return interval > Duration::zero() && interval <= std::chrono::hours(24) ? interval
                                                                             : std::nullopt;
}

/// Finds the controllers and their entities in a configuration and in its local packages.
class EsphomeReader {
public:
    explicit EsphomeReader(RegisterList& list) : list_(&list), loader_(list) {}

    /// `outer` are the substitutions of the including file, which win over those of a package.
    void visit(const yaml::Node& node, const Substitutions& outer) {
        follow(node, outer, [this](const yaml::Node& config, const Substitutions& given) {
            if (config.is_list()) {
                visit_entities(config, "sensor", given);
            } else if (config.is_map() && config.find("url") == nullptr) {
                visit_config(config, with(given, config, "substitutions"));
            } else {
                list_->skip({config.file(), config.line()}, config.key(),
                            "this package is not on this computer; download it, and import it");
            }
        });
    }

    /// Each entity's device has the id of its controller as the hub.
    std::vector<FoundEntity> entities() const {
        std::vector<FoundEntity> entities = entities_;
        for (FoundEntity& found : entities) {
            const Entity* controller = controller_of(found.entity);
            const std::string address = controller == nullptr ? "" : controller->label("address");
            const auto unit_id = text::parse_integer(address.empty() ? "1" : address);
            found.device = {controller == nullptr ? found.entity.label("modbus_controller_id")
                                                  : controller->label("id"),
                            unit_id ? std::to_string(*unit_id) : address};
        }
        return entities;
    }

    std::optional<Duration> period_of(const Entity& entity) const {
        const Entity* controller = controller_of(entity);
        const auto interval = controller == nullptr
                                  ? std::nullopt
                                  : interval_in(controller->label("update_interval"));
        const std::int64_t skipped = text::parse_integer(entity.label("skip_updates")).value_or(0);
        return interval
                   ? std::optional(*interval * (std::clamp<std::int64_t>(skipped, 0, 1000) + 1))
                   : std::nullopt;
    }

private:
    /// Calls `use` with the node, or with the content of the file that the node includes.
    void follow(const yaml::Node& node, const Substitutions& outer,
                const std::function<void(const yaml::Node&, const Substitutions&)>& use) {
        loader_.count(node);
        if (!node.tag().starts_with("!include")) {
            use(node, outer);
            return;
        }
        const std::string path = node.is_map() ? node.require("file").text() : node.text();
        if (const auto content = loader_.load(node, substituted(path, outer))) {
            follow(*content, with(outer, node, "vars"), use);
        }
    }

    /// Adds the substitutions under `key`. Only the `vars` of an include replace outer ones. The
    /// result
    /// lives as long as the reader.
    const Substitutions& with(const Substitutions& outer, const yaml::Node& place,
                              std::string_view key) {
        const yaml::Node* more = place.is_map() ? place.find(key) : nullptr;
        Substitutions& all = substitutions_.emplace_back(outer);
        loader_.count(place, all.size());
        if (more == nullptr || !more->is_map()) {
            return all;
        }
        for (const yaml::Node& entry : more->entries()) {
            if (entry.is_scalar() && entry.tag().empty() &&
                (key == "vars" || !all.contains(entry.key()))) {
                all[entry.key()] = substituted(entry.text(), outer);
            }
        }
        return all;
    }

    void visit_config(const yaml::Node& config, const Substitutions& given) {
        for (const yaml::Node& entry : config.entries()) {
            if (entry.key() == "modbus_controller" || is_among(entry.key(), esphome_platforms)) {
                visit_entities(entry, entry.key(), given);
            } else if (entry.key() == "packages" && (entry.is_map() || entry.is_list())) {
                for (const yaml::Node& package : entry.is_map() ? entry.entries() : entry.items()) {
                    visit(package, given);
                }
            }
        }
    }

    void visit_entities(const yaml::Node& node, const std::string& platform,
                        const Substitutions& outer) {
        follow(node, outer, [&](const yaml::Node& item, const Substitutions& given) {
            const Entity entity(item, &given);
            if (item.is_list()) {
                for (const yaml::Node& inner : item.items()) {
                    visit_entities(inner, platform, given);
                }
            } else if (!item.is_map()) {
                return;
            } else if (entity.has("id") && is_among(item.require("id").tag(), "!extend !remove")) {
                item.fail("the import cannot follow !extend or !remove; import the output of "
                          "`esphome config` for this file");
            } else if (platform == "modbus_controller") {
                controllers_.emplace(entity.label("id"), entity);
            } else if (entity.label("platform") == "modbus_controller") {
                entities_.push_back({entity, platform});
            }
        });
    }

    /// An entity need not name the only controller.
    const Entity* controller_of(const Entity& entity) const {
        const auto found = controllers_.size() == 1
                               ? controllers_.begin()
                               : controllers_.find(entity.label("modbus_controller_id"));
        return found == controllers_.end() ? nullptr : &found->second;
    }

    RegisterList* list_;
    ConfigLoader loader_;
    std::deque<Substitutions> substitutions_;
    std::map<std::string, Entity> controllers_; ///< By their ids.
    std::vector<FoundEntity> entities_;
};

} // namespace

RegisterList from_esphome(std::string_view text, const std::string& file,
                          const ImportOptions& options) {
    RegisterList list;
    const Substitutions none;
    EsphomeReader reader(list);
    reader.visit(yaml::parse(text, file), none);
    const auto registers_of = [&](const FoundEntity& found) {
        std::vector<Register> entries{esphome_register(found)};
        entries.front().every = reader.period_of(found.entity);
        return entries;
    };
    add_entities(reader.entities(), file, options, registers_of, list);
    return list;
}

} // namespace busbar::importer
