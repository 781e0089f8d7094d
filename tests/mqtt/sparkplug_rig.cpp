#include "mqtt/sparkplug_rig.hpp"

#include <fmt/core.h>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>

#include "support/text.hpp"

namespace busbar::test {
namespace {

/// The numbers in the specification's schema.
namespace field {
constexpr protozero::pbf_tag_type metrics = 2, seq = 3;
constexpr protozero::pbf_tag_type name = 1, alias = 2, is_historical = 5, is_null = 7,
                                  long_value = 11, double_value = 13, boolean_value = 14,
                                  string_value = 15;
} // namespace field

struct SeenMetric {
    std::string name;
    std::uint64_t alias = 0;
    bool historical = false;
    std::string value = "null";
};

SeenMetric read_metric(protozero::pbf_reader in) {
    SeenMetric metric;
    while (in.next()) {
        switch (in.tag()) {
        case field::name:
            metric.name = in.get_string();
            break;
        case field::alias:
            metric.alias = in.get_uint64();
            break;
        case field::is_historical:
            metric.historical = in.get_bool();
            break;
        case field::long_value:
            metric.value = std::to_string(in.get_int64());
            break;
        case field::double_value:
            metric.value = fmt::format("{}", in.get_double());
            break;
        case field::boolean_value:
            metric.value = in.get_bool() ? "true" : "false";
            break;
        case field::string_value:
            metric.value = in.get_string();
            break;
        default:
            in.skip();
        }
    }
    return metric;
}

/// Empty for the metrics that are the same in every birth.
std::string shown(const SeenMetric& metric) {
    if (metric.name == "event" && metric.value != "null") {
        const Json event = Json::parse(metric.value);
        return " event=" + event["device"].text() + ':' + event["type"].text();
    }
    const bool is_fixed = metric.name == "event" || metric.name.find('/') != std::string::npos;
    return is_fixed ? "" : ' ' + metric.name + (metric.historical ? '~' : '=') + metric.value;
}

} // namespace

SparkplugRig::SparkplugRig() {
    mqtt.format = mqtt::FormatKind::sparkplug;
    mqtt.sparkplug.group = "factory";
}

Lines SparkplugRig::received() {
    Lines lines;
    for (const mqtt::Message& message : broker.take()) {
        INFO(message.topic);
        const auto levels = text::split(message.topic, '/');
        const std::string verb(levels.at(2));
        const std::string device(levels.size() > 4 ? levels[4] : "");
        // tck-id-payloads-{nbirth,dbirth,ndata,ddata}-{qos,retain}, tck-id-topics-ddeath-mqtt
        CHECK((message.qos == 0 && !message.retain));
        if (verb == "NBIRTH") { // tck-id-topics-nbirth-seq-num
            born.clear();
            next_seq = 0;
        } else { // tck-id-message-flow-device-birth-publish-nbirth-wait
            REQUIRE(born.contains(""));
            REQUIRE(born.contains(device) == (verb != "DBIRTH"));
        }
        auto& names = born[device];
        std::string line = device.empty() ? verb : verb + ' ' + device;
        std::optional<std::uint64_t> seq;
        for (protozero::pbf_reader in(message.payload); in.next();) {
            if (in.tag() == field::seq) {
                seq = in.get_uint64();
            } else if (in.tag() != field::metrics) {
                in.skip();
            } else if (SeenMetric metric = read_metric(in.get_message()); verb.ends_with("BIRTH")) {
                names[metric.alias] = metric.name;
                line += shown(metric);
            } else { // tck-id-operational-behavior-data-publish-dbirth
                metric.name = names.at(metric.alias);
                line += shown(metric);
            }
        }
        CHECK(seq == next_seq++ % 256); // tck-id-payloads-sequence-num-incrementing
        if (verb == "DDEATH") {
            born.erase(device);
        }
        lines.push_back(line);
    }
    return lines;
}

Lines SparkplugRig::received(const std::string& part) {
    Lines lines = received();
    std::erase_if(lines,
                  [&](const std::string& line) { return line.find(part) == std::string::npos; });
    return lines;
}

void SparkplugRig::host_state(bool online, std::int64_t timestamp) {
    broker.deliver(
        {.topic = "spBv1.0/STATE/scada",
         .payload = Json::object({{"online", online}, {"timestamp", timestamp}}).dump()});
}

void SparkplugRig::request_rebirth() {
    broker.deliver({.topic = "spBv1.0/factory/NCMD/plant",
                    .payload = dcmd("Node Control/Rebirth", true).payload});
}

mqtt::ReceivedMessage SparkplugRig::dcmd(const Json& metric, const Json& value) {
    std::string bytes;
    protozero::pbf_writer out(bytes);
    if (metric.is_text()) {
        out.add_string(field::name, metric.text());
    } else {
        out.add_int64(field::alias, metric.integer());
    }
    if (value.is_bool()) {
        out.add_bool(field::boolean_value, value.boolean());
    } else if (value.is_number()) {
        out.add_int64(field::long_value, value.integer());
    } else if (value.is_text()) {
        out.add_string(field::string_value, value.text());
    } else {
        out.add_bool(field::is_null, true);
    }
    mqtt::ReceivedMessage message{.topic = "spBv1.0/factory/DCMD/plant/genset"};
    protozero::pbf_writer(message.payload).add_message(field::metrics, bytes);
    return message;
}

void SparkplugRig::deliver(const mqtt::ReceivedMessage& message) {
    broker.deliver(message);
    run_for(std::chrono::milliseconds(100));
}

std::uint64_t SparkplugRig::alias_of(const std::string& device, const std::string& metric) const {
    for (const auto& [alias, name] : born.at(device)) {
        if (name == metric) {
            return alias;
        }
    }
    return 0;
}

} // namespace busbar::test
