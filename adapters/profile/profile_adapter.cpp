#include "profile/profile_adapter.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "profile/group_reader.hpp"
#include "profile/write.hpp"

namespace busbar::profile {
namespace {

/// A device may take a moment to act on a write that it has acknowledged.
constexpr int read_back_tries = 8;
constexpr std::chrono::milliseconds read_back_pause{250};

const WriteCommand& command_named(const Profile& profile, const std::string& name) {
    const WriteCommand* command = profile.find_command(name);
    if (command == nullptr) {
        throw Error(ErrorCode::not_found,
                    fmt::format("the model {} has no command '{}'", profile.variant.model, name));
    }
    return *command;
}

/// The shortest read that the profile suggests.
modbus::Block probe_of(const Profile& profile) {
    for (const Group& group : profile.groups) {
        if (!group.spans.empty()) {
            return std::ranges::min(group.spans, {},
                                    [](const Span& span) { return span.block.count; })
                .block;
        }
    }
    return {modbus::Table::holding, 0, 1};
}

} // namespace

bool Readout::has(std::string_view point) const {
    const auto found = group_->positions.find(point);
    return found != group_->positions.end() && found->second < values_->size();
}

const Value& Readout::get(std::string_view point) const {
    static const Value unknown;
    return has(point) ? (*values_)[group_->positions.find(point)->second] : unknown;
}

void Readout::set(std::string_view point, Value value) {
    if (has(point)) {
        (*values_)[group_->positions.find(point)->second] = std::move(value);
    }
}

ProfileAdapter::ProfileAdapter(ProfilePtr profile)
    : profile_(std::move(profile)), reader_(std::make_shared<GroupReader>()) {}

ProfileAdapter::~ProfileAdapter() = default;

std::shared_ptr<const Description> ProfileAdapter::description() const {
    return profile_->description;
}

Task<device::Identity> ProfileAdapter::identify(device::Session& session) {
    const modbus::Block probe = probe_of(*profile_);
    try {
        co_await session.read(probe, handling_for(*profile_));
    } catch (const device::ExceptionReply& refusal) {
        if (!lacks_registers(refusal)) {
            throw;
        }
    }
    co_return device::Identity{profile_->variant.model, ""};
}

Task<> ProfileAdapter::read_group(device::Session& session, std::size_t group,
                                  std::vector<Value>& values) {
    const ProfilePtr profile = profile_;
    const std::shared_ptr<GroupReader> reader = reader_;
    RegisterImage image(profile->groups.at(group));
    co_await reader->fetch(session, *profile, group, image);
    if (reader != reader_) {
        throw Error(ErrorCode::bad_reply, "the unit's firmware changed while it was read");
    }
    const ProfilePtr decoded_with = profile_;
    decode_group(group, image, values);
    if (profile_ != decoded_with) {
        decode_group(group, image, values); // `derive` changed a scale.
    }
    values.resize(profile_->groups[group].published);
}

void ProfileAdapter::decode_group(std::size_t group, const RegisterImage& image,
                                  std::vector<Value>& values) {
    const ProfilePtr profile = profile_;
    const Group& rows = profile->groups[group];
    values.resize(rows.points.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = image.value_of(rows, rows.points[i]);
    }
    Readout readout(rows, values);
    derive(readout);
}

std::vector<modbus::Pdu> ProfileAdapter::plan(std::size_t group, bool ascii) const {
    const std::shared_ptr<const ReadPlan> reads = reader_->plan(*profile_, group, ascii);
    std::vector<modbus::Pdu> requests;
    for (const Read& read : *reads) {
        requests.push_back(modbus::read_request(read.block));
    }
    return requests;
}

Task<Value> ProfileAdapter::read_point(device::Session& session, std::string name) {
    const ProfilePtr profile = profile_;
    const Point* point = profile->find_point(name);
    if (point == nullptr) {
        co_return Value();
    }
    if (point->computed) {
        const auto group = std::ranges::find_if(
            profile->groups, [&](const Group& each) { return each.positions.contains(name); });
        std::vector<Value> values;
        co_await read_group(session, static_cast<std::size_t>(group - profile->groups.begin()),
                            values);
        co_return Readout(*group, values).get(name);
    }
    try {
        const modbus::Words words = co_await session.read(point->block, handling_for(*profile));
        co_return decode(point->encoding, words);
    } catch (const device::ExceptionReply& refusal) {
        if (!lacks_registers(refusal)) {
            throw;
        }
    }
    co_return Value();
}

void ProfileAdapter::check(const std::string& command, const Json& arguments) const {
    if (const WriteCommand* found = profile_->find_command(command)) {
        prepare_write(*found, arguments);
    }
}

Task<Json> ProfileAdapter::execute(device::Session& session, std::string command, Json arguments) {
    const ProfilePtr profile = profile_;
    const WriteCommand& row = command_named(*profile, command);
    const PreparedWrite write = prepare_write(row, arguments);
    bool answered = !row.unanswered;
    try {
        co_await send_write(session, row, write, handling_for(*profile));
    } catch (const Error& error) {
        if (error.code() != ErrorCode::outcome_unknown || !row.read_back) {
            throw;
        }
        answered = false;
    }
    if (!row.read_back) {
        co_return Json::object();
    }
    co_return co_await read_back(session, write.shown_by, write.expected, answered);
}

Task<Json> ProfileAdapter::read_back(device::Session& session, std::string point, Value expected,
                                     bool answered) {
    Value shown;
    for (int tries = 0; tries < read_back_tries && shown != expected; ++tries) {
        try {
            if (tries > 0) {
                co_await session.pause(read_back_pause);
            }
            shown = co_await read_point(session, point);
        } catch (const Error&) {
            // The write is out, so no failure of a read may be reported as "nothing happened".
            shown = Value();
            break;
        }
    }
    if (shown == expected || (answered && shown.is_null())) {
        co_return Json::object().add("value", shown);
    }
    if (answered) {
        throw Error(ErrorCode::refused,
                    fmt::format("the device acknowledged the write, but {} is {} instead of {}",
                                point, shown.dump(), expected.dump()));
    }
    throw Error(ErrorCode::outcome_unknown,
                fmt::format("the write got no answer, and {} {}", point,
                            shown.is_null() ? "cannot be read back" : "is " + shown.dump()));
}

bool ProfileAdapter::holds_secret(const modbus::Block& block) const {
    // Many devices serve the same registers as input and as holding.
    return !modbus::holds_bits(block.table) &&
           std::ranges::any_of(profile_->secrets, [&](modbus::Block secret) {
               secret.table = block.table;
               return overlap(secret, block);
           });
}

void ProfileAdapter::use_firmware(int firmware) {
    if (firmware != profile_->variant.firmware) {
        Variant variant = profile_->variant;
        variant.firmware = firmware;
        profile_ = profile_->source->profile(std::move(variant));
        reader_ = std::make_shared<GroupReader>();
    }
}

void ProfileAdapter::rescale(const std::string& tag, const Rescale& rescale) {
    const auto& present = profile_->variant.rescales;
    const auto found = present.find(tag);
    if (rescale == (found == present.end() ? Rescale{} : found->second)) {
        return;
    }
    Variant variant = profile_->variant;
    variant.rescales.erase(tag);
    if (rescale != Rescale{}) {
        variant.rescales.emplace(tag, rescale);
    }
    profile_ = profile_->source->profile(std::move(variant));
}

} // namespace busbar::profile
