#include "config/last_good.hpp"

#include <filesystem>

#include "model/error.hpp"
#include "model/json.hpp"
#include "support/file.hpp"
#include "support/replace_file.hpp"

namespace busbar::config {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view last_line_start = "\n# Kept by busbar run --last-good: ";
constexpr fs::perms owner_only = fs::perms::owner_read | fs::perms::owner_write;

/// So that the copy means the same in any working directory.
std::string absolute_path(const std::string& path) {
    return fs::absolute(path).string();
}

Json listener_json(const rest::Listener& listener) {
    Json json = Json::object({{"listen", to_string(listener.address)}});
    if (listener.tls) {
        json.add("certificate", absolute_path(listener.tls->certificate));
        json.add("key", absolute_path(listener.tls->key));
    }
    return json;
}

rest::Listener listener_from(const Json& json) {
    const auto address = rest::parse_host_port(json["listen"].text());
    if (!address) {
        throw Error(ErrorCode::malformed, "'listen' is not an address");
    }
    rest::Listener listener{.address = *address};
    if (!json["certificate"].is_null()) {
        listener.tls = {.certificate = json["certificate"].text(), .key = json["key"].text()};
    }
    return listener;
}

std::string text_of(const LastGood& copy) {
    Json profiles = Json::array();
    if (copy.files.profiles) {
        for (const adapters::ProfileText& profile : *copy.files.profiles) {
            profiles.push_back(
                Json::object({{"path", absolute_path(profile.path)}, {"text", profile.text}}));
        }
    }
    const Json rest =
        Json::object({{"path", absolute_path(copy.files.path)},
                      {"http", copy.listener ? listener_json(*copy.listener) : Json()},
                      {"profiles", std::move(profiles)}});
    return copy.files.text + std::string(last_line_start) + rest.dump() + '\n';
}

bool holds_privately(const std::string& path, const std::string& text) {
    try {
        return fs::status(path).permissions() == owner_only && read_file(path) == text;
    } catch (const FileError&) {
        return false;
    }
}

} // namespace

LastGood read_last_good(const std::string& path) {
    const std::string text = read_file(path);
    const std::size_t end = text.rfind(last_line_start);
    if (end == std::string::npos) {
        throw FileError(path, 0, "is damaged, or Busbar did not write it");
    }
    try {
        const Json rest = Json::parse(text.substr(end + last_line_start.size()));
        std::vector<adapters::ProfileText> profiles;
        for (const Json& profile : rest["profiles"].items()) {
            profiles.push_back({profile["path"].text(), profile["text"].text()});
        }
        LastGood copy{.files = {rest["path"].text(), text.substr(0, end), std::move(profiles)}};
        if (!rest["http"].is_null()) {
            copy.listener = listener_from(rest["http"]);
        }
        return copy;
    } catch (const Error& error) {
        throw FileError(path, 0, std::string("its last line is damaged: ") + error.what());
    }
}

void write_last_good(const std::string& path, const LastGood& copy) {
    if (fs::exists(path) && !fs::is_regular_file(path)) {
        throw std::runtime_error("it is not a regular file");
    }
    const std::string text = text_of(copy);
    if (!holds_privately(path, text)) {
        fs::create_directories(fs::absolute(path).parent_path());
        replace_file(path, owner_only, text);
    }
}

} // namespace busbar::config
