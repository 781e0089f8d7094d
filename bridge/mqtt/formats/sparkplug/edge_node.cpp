#include "mqtt/formats/sparkplug/edge_node.hpp"

#include <algorithm>

#include "mqtt/formats/sparkplug/command_metrics.hpp"
#include "support/log.hpp"

namespace busbar::mqtt::sparkplug {
namespace {

using namespace std::chrono_literals;

/// Data has at least this much time between two rebirths.
constexpr Duration pause_between_rebirths = 1s;
constexpr Duration replay_check_period = 250ms;

struct PastReading {
    Timestamp time;
    Json values = Json::object();

    bool is_unknown() const {
        return std::ranges::all_of(values.members(), &Json::is_null, &Json::Member::value);
    }
};

/// A damaged state has no values, so that it does not block the backlog.
PastReading past_reading(const store::SpooledState& state) {
    try {
        const Json json = Json::parse(state.json);
        const auto time = parse_timestamp(json["time"].text());
        for (const auto& [point, value] : json["values"].members()) {
            Value::from_json(value);
        }
        return time ? PastReading{*time, json["values"]} : PastReading();
    } catch (const Error& error) {
        log::warning("a state of {} in the backlog is damaged: {}", state.device, error.what());
        return {};
    }
}

/// A death already says that nothing is known. Other values wait on disk for a birth.
SendResult result_without_birth(bool is_unknown) {
    return is_unknown ? SendResult::acknowledged : SendResult::set_aside;
}

bool is_online(const service::DevicePtr& device) {
    return device && device->status == service::DeviceStatus::online;
}

} // namespace

void EdgeNode::update(const std::string& device) {
    if (born_) {
        due_.insert(device);
        context_.sender.wake();
    }
}

void EdgeNode::request_rebirth() {
    rebirth_requested_ = born_;
    if (born_ && !rebirth_pause_.running()) {
        forget_births();
        rebirth_pause_.start(pause_between_rebirths);
        context_.sender.wake();
    }
}

/// On a slow connection the births take longer than the pause, which then begins after them.
void EdgeNode::end_rebirth_pause() {
    const bool is_giving_birth = context_.sender.connected() && busy();
    if (std::exchange(was_giving_birth_, is_giving_birth) || is_giving_birth) {
        rebirth_pause_.start(pause_between_rebirths);
    } else if (rebirth_requested_) {
        request_rebirth();
    }
}

void EdgeNode::forget_births() {
    born_ = rebirth_requested_ = false;
    due_.clear();
    set_aside_.clear();
    std::erase_if(devices_, [this](const auto& each) { return !context_.api.device(each.first); });
    for (auto& [id, device] : devices_) {
        device.life = Life::dead;
    }
}

void EdgeNode::on_disconnected() {
    forget_births();
    replays_.clear();
}

void EdgeNode::on_retry() {
    for (const std::string& id : std::exchange(set_aside_, {})) {
        update(id);
    }
}

bool EdgeNode::busy() const {
    return born_ ? !due_.empty() : !host_.is_awaited() && set_aside_.empty();
}

bool EdgeNode::send_next() {
    if (!born_) {
        return busy() && send_node_birth();
    }
    for (; !due_.empty(); due_.erase(due_.begin())) {
        if (const std::string id = *due_.begin(); send_change_of(id)) {
            return true;
        }
    }
    return false;
}

bool EdgeNode::send_node_birth() {
    PayloadWriter payload(context_.loop.wall_time());
    bd_seq_.write_birth(payload);
    payload.declare({rebirth_metric, DataType::boolean}, false);
    payload.declare(event_, {});
    seq_ = 0;
    if (!publish(topics_.of("NBIRTH"), std::move(payload), Confirmation::own_probe)) {
        set_aside_.emplace();
        return false;
    }
    born_ = true;
    for (const service::DevicePtr& device : context_.api.devices()) {
        due_.insert(device->id);
    }
    for (const auto& [id, points] : replays_) {
        due_.insert(id);
    }
    return true;
}

bool EdgeNode::send_change_of(const std::string& id) {
    const service::DevicePtr view = context_.api.device(id);
    const bool described = view && view->description;
    std::vector<Metric> points = described ? point_metrics(*view) : std::vector<Metric>();
    const auto commands =
        described ? command_metrics(*view, context_.settings.access) : std::vector<CommandMetric>();
    Life life = Life::dead;
    if (is_online(view)) {
        life = Life::online;
        replays_.erase(id);
    } else if (const auto replay = replays_.find(id); replay != replays_.end()) {
        life = Life::replaying;
        for (const Metric& former : replay->second) {
            if (std::ranges::count(points, former.name, &Metric::name) == 0) {
                points.push_back(former);
            }
        }
    }

    set_aside_.erase(id);
    Device& device = devices_[id];
    const bool same_points = device.points.describes(points);
    const bool same_commands =
        std::ranges::equal(device.commands, commands, {}, {}, &CommandMetric::metric);
    if (device.life == life && (life == Life::dead || (same_points && same_commands))) {
        return false;
    }
    PayloadWriter payload(context_.loop.wall_time());
    if (device.life != Life::dead) { // A birth holds all metrics that follow until the death.
        announce(id, Life::dead, std::move(payload));
        return true;
    }
    if (!same_points) {
        device.points = DeviceMetrics(std::move(points), next_alias_);
    }
    device.points.write_birth(payload, life == Life::online ? context_.api.readings(id)
                                                            : std::vector<service::ReadingPtr>());
    device.commands.clear();
    for (const CommandMetric& command : commands) {
        payload.declare(command.metric, command.at_rest);
        device.commands.push_back(command.metric);
    }
    announce(id, life, std::move(payload));
    return true;
}

void EdgeNode::announce(const std::string& id, Life life, PayloadWriter payload) {
    const bool is_death = life == Life::dead;
    const bool sent = publish(topics_.of(is_death ? "DDEATH" : "DBIRTH", id), std::move(payload),
                              Confirmation::own_probe);
    if (sent) {
        devices_.at(id).life = life;
    } else {
        set_aside_.insert(id);
    }
    if (!sent || !is_death) { // A birth may follow a death.
        due_.erase(id);
    }
}

EdgeNode::Device* EdgeNode::born_device(const std::string& id) {
    const auto found = devices_.find(id);
    const bool is_born =
        found != devices_.end() && found->second.life != Life::dead && !set_aside_.contains(id);
    return is_born ? &found->second : nullptr;
}

bool EdgeNode::publish(std::string topic, PayloadWriter payload, Confirmation confirmation,
                       delivery::SendHandler done) {
    const bool sent = context_.sender.send({.topic = std::move(topic),
                                            .payload = std::move(payload).finish(seq_),
                                            .qos = confirmation == Confirmation::own_probe ? 1 : 0,
                                            .highest_qos = 0,
                                            .done = std::move(done)});
    if (sent) {
        ++seq_;
    }
    return sent;
}

void EdgeNode::send(const service::Reading& reading, delivery::SendHandler done) {
    Device* device = born_device(reading.device);
    if (device == nullptr || device->life != Life::online) {
        done(result_without_birth(std::ranges::all_of(reading.values, &Value::is_null)));
        return;
    }
    PayloadWriter payload(context_.loop.wall_time());
    device->points.write_changes(payload, reading);
    if (!payload.has_metrics()) {
        done(SendResult::acknowledged);
    } else if (publish(topics_.of("DDATA", reading.device), std::move(payload),
                       Confirmation::next_probe, std::move(done))) {
        device->points.remember(reading);
    }
}

bool EdgeNode::prepare_for(const store::SpooledState& state) {
    const Device* device = born_device(state.device);
    if (set_aside_.contains(state.device) || (device != nullptr && device->life == Life::online)) {
        return true;
    }
    const PastReading reading = past_reading(state);
    bool is_ready = true;
    for (const auto& [point, value] : reading.values.members()) {
        if (!value.is_null() && (device == nullptr || !device->points.has(point))) {
            replays_[state.device].push_back(metric_like(point, value));
            is_ready = false;
        }
    }
    if (!is_ready) {
        update(state.device);
        replay_timer_.start(replay_check_period);
    }
    return is_ready;
}

void EdgeNode::end_replays() {
    if (context_.backlog.busy() && !replays_.empty()) {
        replay_timer_.start(replay_check_period);
        return;
    }
    for (const auto& [id, points] : std::exchange(replays_, {})) {
        update(id);
    }
}

void EdgeNode::send(const store::SpooledState& state, delivery::SendHandler done) {
    const PastReading reading = past_reading(state);
    const Device* device = born_device(state.device);
    if (device == nullptr) {
        done(result_without_birth(reading.is_unknown()));
        return;
    }
    PayloadWriter payload(context_.loop.wall_time());
    device->points.write_history(payload, reading.values, reading.time);
    if (payload.has_metrics()) {
        publish(topics_.of("DDATA", state.device), std::move(payload), Confirmation::own_probe,
                std::move(done));
    } else {
        done(SendResult::acknowledged);
    }
}

void EdgeNode::send(const Event& event, delivery::SendHandler done) {
    // A host drops a value that is older than the birth, and a historian keeps one value for each
    // millisecond. So each event gets a new time here, and has its true time in its JSON.
    const Timestamp now = context_.loop.wall_time();
    const bool follows_closely = now <= last_event_time_ && last_event_time_ - now < 1min;
    last_event_time_ = follows_closely ? last_event_time_ + 1ms : now;

    const Device* device = born_device(event.device);
    const bool on_device = device != nullptr && device->life == Life::online;
    PayloadWriter payload(now);
    payload.report(on_device ? device->points.event() : event_, to_json(event).dump(),
                   last_event_time_);
    publish(on_device ? topics_.of("DDATA", event.device) : topics_.of("NDATA"), std::move(payload),
            Confirmation::own_probe, std::move(done));
}

} // namespace busbar::mqtt::sparkplug
