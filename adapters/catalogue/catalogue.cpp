#include "catalogue/catalogue.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <set>

#include <fmt/core.h>

#include "catalogue/checked_adapter.hpp"
#include "catalogue/recognise.hpp"
#include "profile/load/notation.hpp"
#include "profile/load/profile_file.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::adapters {
namespace {

/// The keys of a device's config that are the same for every model.
constexpr std::array<std::string_view, 12> device_keys{
    "bus",       "unit",   "model",     "access",     "poll",       "name",
    "time_zone", "alarms", "log_every", "thresholds", "sync_clock", "watch_settings"};

std::vector<std::string> profile_files(const std::string& folder) {
    namespace fs = std::filesystem;
    std::error_code error;
    std::vector<std::string> files;
    for (fs::directory_iterator each(folder, error); !error && each != fs::directory_iterator();
         each.increment(error)) {
        const std::string extension = text::lower(each->path().extension().string());
        // Editors and macOS leave hidden files beside the real ones.
        if ((extension == ".yaml" || extension == ".yml") &&
            !each->path().filename().string().starts_with('.')) {
            files.push_back(each->path().string());
        }
    }
    if (error) {
        throw FileError(folder, 0, "cannot read this folder of profiles: " + error.message());
    }
    std::ranges::sort(files);
    return files;
}

/// Loads each model with each value of each option, so that a mistake is reported at the start.
void check_variants(const profile::ProfileFile& source) {
    for (const std::string& model : source.models()) {
        const profile::Variant usual = source.variant(model);
        const profile::ProfilePtr kept = source.profile(usual); // So that it is built only once.
        if (kept->published == 0) {
            source.root().require("groups").fail(fmt::format("{} has no points", model));
        }
        for (const std::string& key : source.option_keys()) {
            const yaml::Node option = source.root().require("options").require(key);
            if (std::ranges::find(device_keys, key) != device_keys.end()) {
                option.fail(fmt::format("'{}' is already a key of every device", key));
            }
            for (const yaml::Node& value : option.items()) {
                profile::Variant variant = usual;
                variant.options[key] = profile::option_value(value.text());
                source.profile(variant);
            }
        }
    }
}

std::vector<std::string> keys_of(const DeviceFamily& family) {
    std::vector<std::string> keys = family.source()->option_keys();
    keys.insert(keys.end(), family.option_keys.begin(), family.option_keys.end());
    return keys;
}

} // namespace

/// It is never changed once it is shared, except for the set of loaded profiles.
struct Catalogue::Models {
    std::vector<DeviceFamily> families = built_in_families();
    std::map<std::string, std::string> fingerprints; ///< Of the user's models.
    std::shared_ptr<const Recognition> recognition = std::make_shared<Recognition>(families);

    const DeviceFamily* find(const std::string& model) const {
        const auto found = std::ranges::find_if(families, [&](const DeviceFamily& family) {
            return std::ranges::find(family.models, model) != family.models.end();
        });
        return found == families.end() ? nullptr : &*found;
    }

    const DeviceFamily& family_of(const std::string& model) const {
        const DeviceFamily* family = find(model);
        if (family == nullptr) {
            throw Error(ErrorCode::not_found, fmt::format("there is no model '{}'{}", model,
                                                          text::suggestion(model, names())));
        }
        return *family;
    }

    std::vector<std::string> names() const {
        std::vector<std::string> all;
        for (const DeviceFamily& family : families) {
            all.insert(all.end(), family.models.begin(), family.models.end());
        }
        return all;
    }

    profile::ProfilePtr profile(const std::string& model, const yaml::Node& device) const {
        const profile::ProfileFilePtr source = family_of(model).source();
        profile::ProfilePtr profile = source->profile(source->variant(model, device));
        const std::scoped_lock lock(loaded->mutex);
        loaded->profiles.insert(profile);
        return profile;
    }

    device::AdapterFactory factory(const std::string& model, const yaml::Node& device) const {
        return factory(profile(model, device), device);
    }

    device::AdapterFactory factory(const profile::ProfilePtr& chosen,
                                   const yaml::Node& device) const {
        const DeviceFamily& family = family_of(chosen->variant.model);
        if (family.factory) {
            return family.factory(chosen, device);
        }
        if (!family.built_in && chosen->identify.empty()) {
            return factory_of<profile::ProfileAdapter>(chosen, device);
        }
        return [chosen, recognition = recognition, built_in = family.built_in] {
            return std::make_unique<CheckedAdapter>(chosen, recognition, built_in);
        };
    }

    /// The models that a device can prove to be, each with the keys that it adds to a config.
    std::map<std::string, std::vector<std::string>> recognisable() const {
        std::map<std::string, std::vector<std::string>> models;
        for (const DeviceFamily& family : families) {
            if (family.recognises_by_code()) {
                const std::vector<std::string> keys = keys_of(family);
                for (const std::string& model : family.models) {
                    models[model] = keys;
                }
            }
        }
        for (const Signature& signature : recognition->signatures()) {
            if (signature.has_proof()) {
                models[signature.model] = signature.option_keys;
            }
        }
        return models;
    }

    /// Throws FileError unless one of the recognisable models with this key takes the options.
    void check_option(const std::string& key, const yaml::Node& device) const {
        std::exception_ptr mistake;
        for (const auto& [model, keys] : recognisable()) {
            try {
                if (std::ranges::count(keys, key) > 0) {
                    factory(model, device);
                    return;
                }
            } catch (const FileError&) {
                mistake = std::current_exception();
            }
        }
        if (mistake) {
            std::rethrow_exception(mistake);
        }
    }

    void remove(const std::string& model) {
        for (DeviceFamily& family : families) {
            std::erase(family.models, model);
        }
        std::erase_if(families, [](const DeviceFamily& family) { return family.models.empty(); });
    }

    void add_file(const ProfileText& file) {
        profile::ProfileFilePtr source = profile::ProfileFile::parse(file.text, file.path);
        const yaml::Node root = source->root();
        const yaml::Node* several = root.find("models");
        const yaml::Node& names = several == nullptr ? root.require("model") : *several;
        for (const std::string& model : source->models()) {
            if (fingerprints.contains(model)) {
                names.fail(fmt::format("the model '{}' is already in {}", model,
                                       family_of(model).source()->root().file()));
            }
            remove(model); // So a new built-in model never takes the place of a user's profile.
            fingerprints[model] = fmt::format("{:x}", std::hash<std::string>()(file.text));
        }
        check_variants(*source);
        families.push_back(
            {.models = source->models(), .source = [source] { return source; }, .built_in = false});
    }

    static Task<device::Recognised> recognise(std::shared_ptr<const Models> models,
                                              yaml::Node device, device::Session& session) {
        device::Recognised found = co_await models->recognition->recognise(session);
        if (!found.identity.model.empty()) {
            found.make_adapter = models->factory(found.identity.model, device);
        }
        co_return found;
    }

    /// Keeps the profiles alive, because a ProfileFile holds only weak pointers to them.
    struct Loaded {
        std::mutex mutex;
        std::set<profile::ProfilePtr> profiles;
    };
    std::shared_ptr<Loaded> loaded = std::make_shared<Loaded>();
};

std::vector<ProfileText> read_profiles(const std::string& folder) {
    std::vector<ProfileText> profiles;
    for (const std::string& path : profile_files(folder)) {
        const std::string bytes = read_file(path);
        profiles.push_back({path, text::from_file(bytes, path, text::unicode_charset(bytes))});
    }
    return profiles;
}

Catalogue::Catalogue() : models_(std::make_shared<Models>()) {}

void Catalogue::add_profiles(const std::vector<ProfileText>& profiles) {
    auto models = std::make_shared<Models>(*models_);
    for (const ProfileText& file : profiles) {
        models->add_file(file);
    }
    models->recognition = std::make_shared<Recognition>(models->families);
    models_ = std::move(models);
}

std::vector<std::string> Catalogue::models() const {
    return models_->names();
}

std::vector<std::string> Catalogue::recognisable_models() const {
    std::vector<std::string> models;
    for (const auto& [model, keys] : models_->recognisable()) {
        models.push_back(model);
    }
    return models;
}

bool Catalogue::has(const std::string& model) const {
    return models_->find(text::lower(model)) != nullptr;
}

bool Catalogue::is_built_in(const std::string& model) const {
    return models_->recognition->is_built_in(text::lower(model));
}

std::vector<std::string> Catalogue::option_keys(const std::string& model) const {
    if (!model.empty()) {
        return keys_of(models_->family_of(text::lower(model)));
    }
    std::set<std::string> keys;
    for (const auto& [possible, own] : models_->recognisable()) {
        keys.insert(own.begin(), own.end());
    }
    return {keys.begin(), keys.end()};
}

device::AdapterFactory Catalogue::factory(const std::string& model,
                                          const yaml::Node& device) const {
    return models_->factory(text::lower(model), device);
}

std::vector<std::string> Catalogue::warnings(const std::string& model,
                                             const yaml::Node& device) const {
    return models_->profile(text::lower(model), device)->warnings;
}

std::vector<std::shared_ptr<const Description>>
Catalogue::descriptions(const std::string& model, const yaml::Node& device) const {
    const profile::ProfilePtr configured = models_->profile(text::lower(model), device);
    const auto adapter = models_->factory(configured, device)();
    std::vector all{adapter->description()};
    for (const auto& [key, value] : configured->variant.options) {
        if (value != "auto" || !adapter->description_is_provisional()) {
            continue;
        }
        const yaml::Node values = configured->source->root().require("options").require(key);
        for (const yaml::Node& item : values.items()) {
            profile::Variant variant = configured->variant;
            variant.options[key] = profile::option_value(item.text());
            all.push_back(
                models_->factory(configured->source->profile(variant), device)()->description());
        }
    }
    return all;
}

std::set<std::string> Catalogue::alarm_codes(const std::string& model,
                                             const yaml::Node& device) const {
    std::set<std::string> codes;
    if (const auto alarms = models_->profile(text::lower(model), device)->find_point("alarms")) {
        codes.insert(alarms->encoding.flags.begin(), alarms->encoding.flags.end());
        codes.erase(""); // A skipped bit.
    }
    return codes;
}

std::shared_ptr<const profile::Profile> Catalogue::profile(const std::string& model) const {
    return models_->profile(text::lower(model), {});
}

std::string Catalogue::fingerprint(const std::string& model) const {
    const auto found = models_->fingerprints.find(text::lower(model));
    return found == models_->fingerprints.end() ? "built in" : found->second;
}

Duration Catalogue::longest_gap() const {
    return models_->recognition->longest_gap();
}

void Catalogue::free_unused_profiles() const {
    const std::scoped_lock lock(models_->loaded->mutex);
    models_->loaded->profiles.clear();
}

device::Recogniser Catalogue::recogniser(const yaml::Node& device) const {
    // A bad option is a mistake in the config, so it is reported before any device is recognised.
    for (const yaml::Node& entry : device.entries()) {
        if (std::ranges::count(device_keys, entry.key()) == 0) {
            models_->check_option(entry.key(), device);
        }
    }
    return [models = models_, device](device::Session& session) {
        return Models::recognise(models, device, session);
    };
}

} // namespace busbar::adapters
