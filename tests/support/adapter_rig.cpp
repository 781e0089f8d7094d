#include "support/adapter_rig.hpp"

#include <charconv>
#include <exception>
#include <set>
#include <stdexcept>

#include <asio/co_spawn.hpp>
#include <asio/io_context.hpp>

#include "catalogue/catalogue.hpp"
#include "modbus/pdu.hpp"
#include "profile/profile_adapter.hpp"
#include "simulator/models.hpp"
#include "support/file.hpp"
#include "support/image_device.hpp"
#include "support/text.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

constexpr Instant start_instant{24h};
constexpr Duration exchange_time = 20ms;
constexpr Duration timeout = 500ms;
constexpr int attempts_if_repeatable = 3;

template <typename Result>
Task<> keep(Task<Result> task, Result& result) {
    result = co_await std::move(task);
}

/// A profile is built again once nothing holds it, which would take most of the tests' time.
void hold_profile(const device::Adapter& adapter) {
    static std::set<profile::ProfilePtr> held;
    if (const auto* with_profile = dynamic_cast<const profile::ProfileAdapter*>(&adapter)) {
        held.insert(with_profile->profile());
    }
}

} // namespace

const adapters::Catalogue& catalogue() {
    static const adapters::Catalogue built_in;
    return built_in;
}

modbus::Bytes from_hex(std::string_view text) {
    std::string digits(text);
    std::erase(digits, ' ');
    modbus::Bytes bytes(digits.size() / 2);
    bool valid = digits.size() % 2 == 0;
    for (std::size_t i = 0; valid && i < bytes.size(); ++i) {
        const char* pair = &digits[2 * i];
        const char* end = std::next(pair, 2);
        valid = std::from_chars(pair, end, bytes[i], 16).ptr == end;
    }
    if (!valid) {
        throw std::invalid_argument("not bytes in hex: " + std::string(text));
    }
    return bytes;
}

std::unique_ptr<simulator::SimulatedDevice> simulated(const std::string& model,
                                                      std::string_view options) {
    return simulator::make_device(catalogue(), model, simulator::DeviceOptions(options));
}

std::unique_ptr<simulator::SimulatedDevice> image_device(const Json& image) {
    return std::make_unique<ImageDevice>(image);
}

Json load_json(const std::string& path) {
    return Json::parse(read_file(path));
}

AdapterRig::AdapterRig(const std::string& model,
                       std::unique_ptr<simulator::SimulatedDevice> simulation,
                       const yaml::Node& options)
    : AdapterRig(catalogue().factory(model, options)(), std::move(simulation)) {}

AdapterRig::AdapterRig(std::unique_ptr<device::Adapter> adapter,
                       std::unique_ptr<simulator::SimulatedDevice> simulation)
    : adapter_(std::move(adapter)), device_(std::move(simulation)), now_(start_instant) {}

device::Identity AdapterRig::identify() {
    forget_last();
    hold_profile(*adapter_);
    device::Identity identity;
    await([&] { return keep(adapter_->identify(*this), identity); });
    identified_ = true;
    hold_profile(*adapter_);
    return identity;
}

Json AdapterRig::read(const std::string& group) {
    begin();
    const auto index = adapter_->description()->group_index(group);
    if (!index) {
        throw std::invalid_argument("no group " + group);
    }
    std::vector<Value> values;
    await([&] { return adapter_->read_group(*this, *index, values); });

    const auto description = adapter_->description();
    const auto& points = description->groups[*index].points;
    if (values.size() != points.size()) {
        throw std::logic_error("not one value for each point of " + group);
    }
    auto object = Json::object();
    for (std::size_t i = 0; i < points.size(); ++i) {
        object.add(points[i].name, values[i]);
    }
    return object;
}

Json AdapterRig::run(const std::string& command, const Json& arguments) {
    begin();
    const auto description = adapter_->description();
    const auto* info = description->find_command(command);
    if (info == nullptr) {
        throw Error(ErrorCode::not_found, "no command " + command);
    }
    const auto checked = checked_arguments(*info, arguments);
    adapter_->check(command, checked);
    Json result;
    await([&] { return keep(adapter_->execute(*this, command, checked), result); });
    if (!info->rows.empty()) {
        result.set(info->rows, rows_);
    }
    return result;
}

device::LogUpdate AdapterRig::follow_log() {
    begin();
    device::LogUpdate update;
    await([&] { return keep(adapter_->follow_log(*this, log_mark_), update); });
    // As it comes back from the store after a restart.
    log_mark_ = Json::parse(update.mark.dump());
    return update;
}

void AdapterRig::await(const std::function<Task<>()>& task) {
    asio::io_context io;
    std::exception_ptr failure;
    asio::co_spawn(io, task(),
                   [&failure](std::exception_ptr thrown) { failure = std::move(thrown); });
    io.run();
    if (failure) {
        std::rethrow_exception(failure);
    }
}

void AdapterRig::script(const std::vector<std::string>& exchanges) {
    script_.insert(script_.end(), exchanges.begin(), exchanges.end());
}

void AdapterRig::lose(Loss loss, std::size_t nth, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        losses_[sent_ + nth + i] = loss;
    }
}

void AdapterRig::interrupt(std::size_t nth, std::function<void()> action) {
    interruptions_[sent_ + nth] = std::move(action);
}

void AdapterRig::clear_faults() {
    losses_.clear();
    steps_until_cancel_.reset();
}

std::string AdapterRig::ask(std::string_view request) {
    return text::hex(device_->answer(from_hex(request), now_).value_or(modbus::Pdu()));
}

std::vector<std::string> AdapterRig::requests() const {
    std::vector<std::string> all;
    all.reserve(frames_.size());
    for (const auto& frame : frames_) {
        all.push_back(frame.request);
    }
    return all;
}

std::vector<std::string> AdapterRig::writes() const {
    std::vector<std::string> all;
    for (const auto& frame : frames_) {
        if (frame.write) {
            all.push_back(frame.request);
        }
    }
    return all;
}

Task<modbus::Reply> AdapterRig::exchange(modbus::Request request) {
    if (const auto due = interruptions_.extract(sent_)) {
        due.mapped()();
    }
    const int attempts = request.repeatable ? attempts_if_repeatable : 1;
    for (int attempt = 0; attempt < attempts; ++attempt) {
        auto reply = transmit(request.pdu);
        frames_.push_back({.request = text::hex(request.pdu),
                           .reply = reply ? text::hex(*reply) : "",
                           .write = !modbus::only_reads(request.pdu.front()),
                           .repeatable = request.repeatable,
                           .secret = request.secret,
                           .resent = attempt > 0});
        now_ += exchange_time;
        if (!request.expects_reply) {
            co_return modbus::Reply{modbus::Outcome::sent, {}, {}};
        }
        if (reply && modbus::answers(*reply, request.pdu)) {
            co_return modbus::Reply{modbus::Outcome::answered, std::move(*reply), {}};
        }
        now_ += timeout + request.extra_time;
    }
    co_return modbus::Reply{modbus::Outcome::no_answer, {}, "no answer"};
}

Task<> AdapterRig::pause(Duration duration) {
    now_ += duration;
    co_return;
}

void AdapterRig::step(std::string what, std::int64_t /*done*/, std::int64_t /*total*/) {
    if (steps_until_cancel_ == 0U) {
        throw Error(ErrorCode::cancelled, "cancelled before: " + what);
    }
    if (steps_until_cancel_) {
        --*steps_until_cancel_;
    }
    steps_.push_back(std::move(what));
}

Task<> AdapterRig::add_row(Json row) {
    rows_.push_back(std::move(row));
    co_return;
}

DeviceTime AdapterRig::wall_clock() const {
    return parse_device_time(start_time).value_or(DeviceTime()) +
           std::chrono::floor<std::chrono::seconds>(now_ - start_instant);
}

Task<Json> AdapterRig::recall(std::string key) {
    const auto found = notes_.find(key);
    co_return found == notes_.end() ? Json() : found->second;
}

Task<> AdapterRig::remember(std::string key, Json value) {
    notes_[key] = std::move(value);
    co_return;
}

void AdapterRig::begin() {
    if (!identified_) {
        // The script and the losses are meant for what follows.
        auto script = device_ ? std::exchange(script_, {}) : std::deque<std::string>();
        auto losses = std::exchange(losses_, {});
        const auto sent = sent_;
        identify();
        script_.insert(script_.end(), script.begin(), script.end());
        losses_ = std::move(losses);
        sent_ = sent;
    }
    forget_last();
}

void AdapterRig::forget_last() {
    frames_.clear();
    steps_.clear();
    rows_.clear();
}

std::optional<modbus::Pdu> AdapterRig::transmit(const modbus::Pdu& request) {
    const auto loss = losses_.find(sent_++);
    if (loss == losses_.end()) {
        return answer(request);
    }
    if (loss->second == Loss::reply) {
        answer(request);
    }
    return std::nullopt;
}

std::optional<modbus::Pdu> AdapterRig::answer(const modbus::Pdu& request) {
    if (script_.empty()) {
        if (!device_) {
            throw std::logic_error("sent " + text::hex(request) + " after the script's end");
        }
        return device_->answer(request, now_);
    }
    const auto expected = parse_exchange(script_.front());
    if (expected.request != text::hex(request)) {
        throw std::logic_error("sent " + text::hex(request) + ", expected " + expected.request);
    }
    script_.pop_front();
    const auto reply = expected.reply.value_or(expected.request);
    return reply.empty() ? std::nullopt : std::optional(from_hex(reply));
}

ScriptedExchange parse_exchange(std::string_view line) {
    const auto arrow = line.find("->");
    ScriptedExchange exchange{text::hex(from_hex(line.substr(0, arrow))), std::nullopt};
    if (arrow != std::string_view::npos) {
        const auto reply = text::trim(line.substr(arrow + 2));
        if (reply == "echo") {
            exchange.reply = exchange.request;
        } else {
            exchange.reply = reply == "silence" ? "" : text::hex(from_hex(reply));
        }
    }
    return exchange;
}

} // namespace busbar::test
