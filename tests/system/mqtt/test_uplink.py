"""What a reconnection costs, and the topics for clients that read no JSON."""

import re

import paho.mqtt.client as mqtt
import pytest

from peers.bridge import plant
from peers.broker import Mosquitto, MqttClient
from peers.process import run_busbar
from peers.pump import ALARMS, ROOT
from peers.relay import Relay
from peers.wait import free_port, wait_for

MODELS = ["dmg800", "dmg210", "rgk800", "dcrj12", "micra_e"]
PUMP = f"{ROOT}/pump"


def after_a_round_trip(client, device):
    """`health` and a reply follow whatever the bridge had to send when it connected."""
    client.wait_for(f"{ROOT}/health")
    client.wait_for(f"{ROOT}/info")
    for _ in range(2):
        before = len(client.on(f"{ROOT}/{device}/reply"))
        client.publish(f"{ROOT}/{device}/request/events", {"after": 1_000_000})
        wait_for(lambda: client.on(f"{ROOT}/{device}/reply")[before:], "a reply")


@pytest.mark.parametrize("version", ["5", "3.1.1"])
def test_a_reconnection_costs_at_most_20_kb(start_bridge, simulate, keep, broker, client, version):
    line = simulate(*(f"{model}:{unit}" for unit, model in enumerate(MODELS, 1)))
    relay = keep(Relay(broker.port))
    bridge = start_bridge({**plant(line.url, **{model: {"model": model} for model in MODELS}),
                           "mqtt": {"url": relay.url, "version": version, "every": "1h"}})
    wait_for(lambda: len(client.on(f"{ROOT}/+/marker/digest")) == len(MODELS), "the markers")
    wait_for(lambda: len(client.on(f"{ROOT}/+/state/+")) >= 12, "the states")
    after_a_round_trip(client, "dmg800")
    assert relay.carried > 200_000

    for interrupt, resume in ((relay.cut, relay.mend), (bridge.stop, bridge.start)):
        client.messages.clear()
        interrupt()
        client.wait_for(f"{ROOT}/status", lambda message: message.text == "offline")
        client.messages.clear()
        before = relay.carried
        resume()
        wait_for(lambda: len(client.on(f"{ROOT}/+/state/+")) >= 12, "the states")
        after_a_round_trip(client, "dmg800")
        assert relay.carried - before <= 20_000
        assert not client.on(f"{ROOT}/+/info")


@pytest.mark.parametrize("keys", [
    {}, {"values": True}, {"format": "thingsboard", "username": "token"},
    {"format": "sparkplug", "sparkplug": {"group": "factory"}}])
def test_check_estimates_what_a_relay_counts(start_bridge, simulate, keep, broker, keys):
    client, relay = keep(MqttClient(broker.port, ["near/#"])), keep(Relay(broker.port))
    meter = {"model": "dmg210", "poll": {"live": "200ms", "energy": "off"}}
    bridge = start_bridge({**plant(simulate("dmg210:1").url, meter=meter),
                           "mqtt": {"url": broker.url, "home_assistant": False, "prefix": "near"},
                           "destinations": {"far": {"url": relay.url, **keys}}})

    def carried_after(polls):
        wait_for(lambda: len(client.on("near/plant/meter/state/live")) >= polls, "the polls")
        return relay.carried, len(client.on("near/plant/meter/state/live"))

    (before, first), (after, last) = carried_after(3), carried_after(13)
    measured = (after - before) / (last - first) * 5 * 30 * 86_400 / 1e6
    report = run_busbar("check", "-c", bridge.config_file).stdout
    estimate = int(re.search(r"destination far:.*?\((\d+) MB without", report, re.S)[1])
    assert measured / 2 < estimate < measured * 2


def test_a_broker_that_hides_the_markers_gets_everything(start_bridge, keep, pump, tmp_path):
    (tmp_path / "acl").write_text(f"topic write #\ntopic read {ROOT}/+/command/+\n")
    port = free_port()
    broker = keep(Mosquitto(tmp_path, f"listener {port} 127.0.0.1\nallow_anonymous true\n"
                                      f"acl_file {tmp_path}/acl"))
    client, relay = keep(MqttClient(broker.port)), keep(Relay(port))
    start_bridge(pump.config(relay.url, values=True))
    for _ in range(2):
        for topic in (f"{PUMP}/info", f"{PUMP}/value/mode", f"{PUMP}/marker/digest",
                      "homeassistant/device/busbar_plant_pump_5/config"):
            client.wait_for(topic)
        relay.cut()
        client.wait_for(f"{ROOT}/status", lambda message: message.text == "offline")
        client.messages.clear()
        relay.mend()


def test_values_and_health_follow_a_reload(start_bridge, broker, client, pump):
    def wait_for_text(topic, text):
        client.wait_for(f"{ROOT}/{topic}", lambda message: message.text == text)

    bridge = start_bridge(pump.config(broker.url, {"pump": {}, "spare": {}}, values=True))
    pump.registers[ALARMS] = 0b101
    for point, text in {"flow": "12.3", "mode": "off", "alarm": "true", "alarms": "A1,A3"}.items():
        wait_for_text(f"spare/value/{point}", text)
    client.wait_for(f"{ROOT}/spare/marker/digest")

    bridge.reload(pump.config(broker.url, {"pump": {"poll": {"live": "off"}}}, values=True))
    wait_for_text("spare/value/mode", "")
    wait_for_text("pump/value/flow", "")
    client.wait_for(f"{ROOT}/info", lambda message: message.json["devices"] == ["pump"])

    bridge.reload(pump.config(broker.url, access="nonsense"))
    health = client.wait_for(f"{ROOT}/health", lambda each: each.json["config"]["problem"]).json
    assert not health["last_reload"]["ok"] and "nonsense" in health["last_reload"]["error"]
    assert health["buses"]["line"]["requests"] > 0


def test_an_index_in_the_topic(start_bridge, simulate, keep, broker):
    client = keep(MqttClient(broker.port, protocol=mqtt.MQTTv5))
    line = simulate("rgk800:1")
    start_bridge({**plant(line.url, genset={"model": "rgk800", "access": "configure"}),
                  "mqtt": {"url": broker.url, "values": True, "access": "configure"}})
    client.wait_for(f"{ROOT}/genset/value/remote_3")

    def result_of(topic, payload, **options):
        before = len(client.on(f"{ROOT}/genset/result"))
        client.publish(f"{ROOT}/genset/command/{topic}", payload, **options)
        return wait_for(lambda: client.on(f"{ROOT}/genset/result")[before:], topic)[0].json

    for payload, shown in [("ON", "true"), ("oFF", "false"), ("True", "true"), ("0", "false"),
                           ("1", "true"), ({"on": False, "id": 7}, "false")]:
        assert result_of("set_remote/3", payload)["status"] == "done"
        wait_for(lambda: client.on(f"{ROOT}/genset/value/remote_3")[-1].text == shown, shown)
    for topic, payload, cause in [
            ("set_remote/99", "ON", "number"), ("set_remote/x", "ON", "number"),
            ("set_remote/", "ON", "number"), ("set_remote/3", "maybe", "on"),
            ("set_remote/3", {"number": 4, "on": True}, "different values"),
            ("start_engine/1", {}, "no index"), ("set_mode/1", "auto", "no index"),
            ("nothing/1", "ON", "no command")]:
        assert cause in result_of(topic, payload)["error"]["message"]
    assert "retained" in result_of("set_remote/3", "ON", retain=True)["error"]["message"]
    assert client.on(f"{ROOT}/genset/value/remote_3")[-1].text == "false"
