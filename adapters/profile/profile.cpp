#include "profile/profile.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "profile/load/load.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

std::string model_name(std::string_view written, const yaml::Node& place) {
    std::string name = text::lower(written);
    if (!text::is_id(name)) {
        place.fail(fmt::format("the model name '{}' must be of a-z, 0-9, _ and -", written));
    }
    return name;
}

std::vector<std::string> models_in(const yaml::Node& root) {
    const yaml::Node* several = root.find("models");
    if (several == nullptr) {
        const yaml::Node& model = root.require("model");
        return {model_name(model.text(), model)};
    }
    if (root.find("model") != nullptr || several->entries().empty()) {
        several->fail("give either 'model', or 'models' with at least one");
    }
    std::vector<std::string> models;
    for (const yaml::Node& entry : several->entries()) {
        entry.allow_keys({"title", "type_code", "kind", "alarm_names"});
        models.push_back(model_name(entry.key(), entry));
    }
    return models;
}

std::vector<std::string> values_of(const yaml::Node& option) {
    std::vector<std::string> values;
    for (const yaml::Node& value : option.items()) {
        values.push_back(option_value(value.text()));
    }
    if (values.empty()) {
        option.fail("an option lists its values, the default first");
    }
    return values;
}

/// The model's own entry, or the root if the file has one model.
const yaml::Node& entry_of(const yaml::Node& root, const std::string& model) {
    const yaml::Node* models = root.find("models");
    const yaml::Node* entry = models == nullptr ? nullptr : find_ignoring_case(*models, model);
    return entry == nullptr ? root : *entry;
}

ReadLimits limits_in(const ProfileRow& file) {
    const auto limit = [&](std::string_view key, int most, int fallback) {
        return static_cast<std::uint16_t>(file.integer(key, 1, most, fallback));
    };
    constexpr int most = modbus::max_read_registers;
    const std::uint16_t registers = limit("max_registers", most, most);
    return {registers, limit("max_registers_ascii", most, registers),
            limit("max_bits", modbus::max_read_bits, modbus::max_read_bits)};
}

} // namespace

const Point* Profile::find_point(std::string_view name) const {
    for (const Group& group : groups) {
        if (const auto found = group.positions.find(name); found != group.positions.end()) {
            return &group.points[found->second];
        }
    }
    return nullptr;
}

const WriteCommand* Profile::find_command(std::string_view name) const {
    const auto found = std::ranges::find_if(
        commands, [&](const WriteCommand& command) { return command.info.name == name; });
    return found == commands.end() ? nullptr : &*found;
}

ProfileFilePtr ProfileFile::parse(std::string_view text, const std::string& file, Extend extend) {
    return std::make_shared<const ProfileFile>(yaml::parse(text, file), std::move(extend));
}

ProfileFile::ProfileFile(yaml::Node root, Extend extend)
    : root_(std::move(root)), extend_(std::move(extend)) {
    root_.allow_keys({"model",        "models",         "vendor",
                      "title",        "kind",           "type_code",
                      "address_base", "max_registers",  "max_registers_ascii",
                      "max_bits",     "write_function", "recheck",
                      "sets",         "options",        "defaults",
                      "groups",       "commands",       "featured",
                      "headline",     "alarm_names"});
    models_ = models_in(root_);
}

std::optional<std::string> ProfileFile::model_of(int type_code) const {
    for (const std::string& model : models_) {
        const yaml::Node* code = entry_of(root_, model).find("type_code");
        if (code != nullptr && code->integer(0, 0xFFFF) == type_code) {
            return model;
        }
    }
    return std::nullopt;
}

std::vector<std::string> ProfileFile::option_keys() const {
    return keys_under(root_, "options");
}

Variant ProfileFile::variant(const std::string& model, const yaml::Node& device) const {
    Variant variant{.model = model};
    for (const std::string& key : option_keys()) {
        const std::vector<std::string> values = values_of(root_.require("options").require(key));
        const yaml::Node* chosen = device.find(key);
        const std::string value = chosen == nullptr ? values.front() : option_value(chosen->text());
        if (std::ranges::find(values, value) == values.end()) {
            chosen->fail(fmt::format("'{}' must be one of {}, not '{}'", key, text::join(values),
                                     chosen->text()));
        }
        variant.options[key] = value;
    }
    return variant;
}

ProfilePtr ProfileFile::profile(Variant variant) const {
    variant.options.merge(this->variant(variant.model).options);
    ProfilePtr newest;
    if (variant.firmware != Variant::newest) {
        newest = profile({.model = variant.model, .options = variant.options});
    }

    const std::scoped_lock lock(mutex_);
    std::erase_if(made_, [](const auto& each) { return each.expired(); });
    for (const auto& each : made_) {
        if (ProfilePtr made = each.lock(); made && made->variant == variant) {
            return made;
        }
    }
    ProfilePtr made = build(variant, newest ? newest->description.get() : nullptr);
    made_.push_back(made);
    return made;
}

ProfilePtr ProfileFile::build(const Variant& variant, const Description* newest) const {
    if (std::ranges::find(models_, variant.model) == models_.end()) {
        root_.fail(fmt::format("the file does not describe the model '{}'", variant.model));
    }
    auto profile = std::make_shared<Profile>();
    profile->source = shared_from_this();
    profile->variant = variant;
    profile->selector = Selector(root_, variant);

    const Defaults whole_file{&root_};
    const ProfileRow file(entry_of(root_, variant.model), whole_file, profile->selector);
    if (const yaml::Node* code = file.find("type_code")) {
        profile->type_code = static_cast<int>(code->integer(0, 0xFFFF));
    }
    profile->address_base = file.integer("address_base", 0, highest_address, 0);
    profile->limits = limits_in(file);
    profile->recheck = file.flag("recheck");
    load_groups(root_, newest, *profile);
    load_commands(root_, *profile);

    Description description = describe(file, *profile);
    if (extend_) {
        extend_(*profile, description);
    }
    profile->description = std::make_shared<const Description>(std::move(description));
    return profile;
}

} // namespace busbar::profile
