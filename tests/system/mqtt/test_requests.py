"""Requests to the bridge itself, over MQTT and REST."""

import itertools
import json
import re
import socket
import struct
import subprocess
from concurrent.futures import ThreadPoolExecutor

import paho.mqtt.client as mqtt
import pytest
import requests
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from peers.bridge import plant
from peers.broker import Mosquitto, MqttClient
from peers.document import checked
from peers.guide import Guide
from peers.process import ROOT as SOURCE
from peers.pump import ALARMS, PROFILE, ROOT, STOP, Pump, pumps
from peers.relay import Relay
from peers.unit import Unit
from peers.wait import PATIENCE, wait_for

METER = """
model: feeder
defaults: {table: holding}
featured: [voltage]
groups:
  live:
    every: 100ms
    points:
      voltage: {address: 10, scale: 0.1, unit: V}
      active_power: {address: 11, unit: W}
      active_energy_import: {address: 201, unit: kWh, counter: true}
"""
IDS = itertools.count(1)


def parts_of(client, what, root=ROOT, **arguments):
    """The messages of the reply."""
    id = next(IDS)
    client.publish(f"{root}/request/{what}", {"id": id, **arguments})

    def complete():
        parts = [each for each in client.on(f"{root}/reply") if each.json["request_id"] == id]
        return parts and len(parts) == parts[0].json.get("parts", 1) and parts
    return wait_for(complete, f"the reply to {what}")


def ask(client, what, **arguments):
    """The result, with its parts joined."""
    first, *others = [part.json for part in parts_of(client, what, **arguments)]
    assert (first["request"], first["error"]) == (what, None)
    for part in others:
        [key] = [key for key, value in part["result"].items() if isinstance(value, list)]
        first["result"][key] += part["result"][key]
    return first["result"]


def refusal(client, what, **arguments):
    [reply] = parts_of(client, what, **arguments)
    assert reply.json["result"] is None
    return reply.json["error"]["code"], reply.json["error"]["message"]


@pytest.fixture
def site(start_bridge, serve, broker, client, tmp_path):
    """On the bus `panel`, `pump` and `meter` answer, and `silent` does not. Unit 5 is not in the
    config. `other` is alone on the bus `yard`."""
    def start(**mqtt_keys):
        units = {1: Pump(), 2: Pump(), 5: Pump()}
        units[1].registers[ALARMS] = 1
        config = pumps(tmp_path, None)
        (tmp_path / "profiles" / "pump.yaml").write_text(
            PROFILE + "identify: [{table: holding, address: 30, equals: 7}]")
        (tmp_path / "profiles" / "feeder.yaml").write_text(METER)
        config["buses"] = {"panel": {"url": serve(units).url},
                           "yard": {"url": serve({1: units[1]}).url}}
        config["devices"] = {
            "pump": {"bus": "panel", "unit": 1, "model": "pump", "access": "configure"},
            "meter": {"bus": "panel", "unit": 2, "model": "feeder"},
            "silent": {"bus": "panel", "unit": 3, "model": "pump"},
            "other": {"bus": "yard", "unit": 1, "model": "pump"}}
        bridge = start_bridge(
            {**config, "mqtt": {"url": broker.url, "access": "configure", **mqtt_keys}})
        bridge.units = units
        client.wait_for(f"{ROOT}/status")
        bridge.wait_for_status("silent", "offline")
        bridge.wait_for_value("meter", "active_energy_import")
        bridge.wait_for_events("alarm_raised", 2)
        return bridge
    return start


def test_a_request_gives_the_json_of_its_route(site, client):
    bridge = site()

    def same(what, path, query, **arguments):
        """A reading or a log entry may come between the two answers."""
        def agreed():
            result = ask(client, what, **arguments)
            return result == bridge.get(path, **query) and result
        return wait_for(agreed, f"{what} to equal {path}")

    alarms = same("alarms", "alarms", {})["alarms"]
    assert [(each["device"], each["name"]) for each in alarms] == [("pump", "Dry run"),
                                                                   ("other", "Dry run")]
    assert same("alarms", "alarms", {"device": "meter"}, device="meter") == {"alarms": []}
    for points in (["voltage", "active_power"], "voltage,active_power"):
        history = same("history", "devices/meter/history", {"points": "voltage,active_power"},
                       device="meter", points=points)
        assert history["rows"][-1]["values"] == {
            "voltage": {"min": 12.3, "mean": 12.3, "max": 12.3},
            "active_power": {"min": 50, "mean": 50, "max": 50}}
    energy = same("energy", "energy", {"step": "month"}, step="month", devices=["meter"])
    assert energy["rows"][-1]["device"] == "meter"
    for limit in (3, "3"):
        assert len(same("log", "log", {"limit": 3}, limit=limit)["entries"]) == 3
    log = checked(bridge).get("log")["entries"]
    assert "runs as 'plant'" in " ".join(entry["message"] for entry in log)
    assert [each["level"] for each in log if "silent is offline" in each["message"]] == ["warning"]
    buses, over_rest = ask(client, "buses")["buses"], bridge.get("buses")["buses"]
    assert [(bus["id"], *bus) for bus in buses] == [(bus["id"], *bus) for bus in over_rest]
    assert buses[0]["errors"]["timeout"] > 0 == buses[1]["errors"]["timeout"]


def test_the_lines_of_the_guide_find_a_device_at_another_unit_id(site, broker, client):
    bridge = site()
    lines = re.findall(r"^(mosquitto_pub .*request/(\w+).*)\n(curl .*)",
                       Guide("diagnose.md", {"http://127.0.0.1:8080": bridge.url}).text, re.M)
    assert [what for _, what, _ in lines] == ["buses", "trace", "log", "scan", "registers"]
    over_mqtt, over_rest = {}, {}
    for publish, what, curl in lines:
        subprocess.run(f"{publish} -p {broker.port}", shell=True, check=True, timeout=PATIENCE)
        over_mqtt[what] = client.wait_for(
            f"{ROOT}/reply", lambda reply: reply.json["request"] == what).json["result"]
        over_rest[what] = json.loads(subprocess.check_output(
            f"{curl} -sS --noproxy '*'", shell=True, timeout=PATIENCE))
    for results in (over_mqtt, over_rest):
        assert results["buses"]["buses"][0]["connected"]
        assert results["trace"]["frames"][1]["error"] == "timeout"
        assert any("silent is offline" in each["message"] for each in results["log"]["entries"])
        assert [(each["unit"], each["device"]) for each in results["scan"]["found"]] == [
            (1, "pump"), (2, "meter"), (5, None)]
        assert results["scan"]["status"] == "done" and "unit: 5" in results["scan"]["config"]
        assert results["registers"]["values"] == [123]
    assert over_mqtt["scan"] == over_rest["scan"]
    assert over_mqtt["registers"] == over_rest["registers"]
    assert [unit.writes for unit in bridge.units.values()] == [[], [], []]


def test_a_reload_of_the_broker_does_not_wait_for_its_scan(site, client):
    bridge = site()
    assert ask(client, "scan", bus="yard", units=[1, "2-2"])["progress"] == {"done": 2, "total": 2}
    client.publish(f"{ROOT}/request/scan", {"bus": "panel", "units": "1-247"})
    wait_for(lambda: bridge.request("GET", "buses/panel/scan").ok)
    assert refusal(client, "scan", bus="panel")[0] == "busy"
    bridge.reload({**bridge.config, "mqtt": {**bridge.config["mqtt"], "every": "1s"}})
    assert bridge.get("buses/panel/scan")["status"] == "running"


def test_settings_that_may_hold_a_password_are_masked_on_the_shared_topic(
        start_bridge, serve, keep, broker, client):
    genset = Unit.of("rgk800")
    genset.registers.update(enumerate(struct.unpack(">3H", b"sesame"), 0x5003))
    watch = {"every": "24h", "parameters": [{"code": "P01.02", "type": "text6"}]}
    bridge = start_bridge({
        **plant(serve({1: genset, 2: Unit.of("dmg800")}).url,
                genset={"model": "rgk800", "access": "configure", "watch_settings": watch},
                meter={"model": "dmg800", "access": "configure", "watch_settings": "24h"}),
        "mqtt": {"url": broker.url, "access": "configure", "home_assistant": False}})
    client.wait_for(f"{ROOT}/status")
    ids = {}
    for device in ("genset", "meter"):
        [snapshot] = wait_for(lambda: bridge.get(f"devices/{device}/settings")["snapshots"])
        assert ask(client, "settings", device=device) == {"snapshots": [snapshot]}
        ids[device] = {"device": device, "snapshot": snapshot["id"]}
    backups = {device: bridge.get(f"devices/{device}/settings/{each['snapshot']}")
               for device, each in ids.items()}
    assert ask(client, "settings", **ids["meter"]) == backups["meter"]
    assert backups["genset"]["parameters"]["P01.02"]["value"] == "sesame"

    caller = keep(MqttClient(broker.port, ["my/answers"], mqtt.MQTTv5))
    properties = Properties(PacketTypes.PUBLISH)
    properties.ResponseTopic = "my/answers"
    caller.publish(f"{ROOT}/request/settings", ids["genset"], properties=properties)
    assert caller.wait_for("my/answers").json["result"] == backups["genset"]
    assert ask(client, "settings", **ids["genset"])["parameters"]["P01.02"]["value"] == "****"
    assert not [reply for reply in client.on(f"{ROOT}/reply") if "sesame" in reply.text]
    assert ask(client, "settings", **ids["genset"], reveal=True) == backups["genset"]


def test_a_dead_unit_stays_in_the_trace_of_a_busy_bus(site, client):
    bridge = site()
    sent = bridge.get("buses")["buses"][0]["requests"]
    asked = bridge.get("buses/panel/trace", unit=3)["frames"][0]["hex"]
    wait_for(lambda: bridge.get("buses")["buses"][0]["requests"] > sent + 400)  # Over 16 KB.

    for trace in (ask(client, "trace", bus="panel", unit=3),
                  bridge.get("buses/panel/trace", unit=3)):
        request, failure = trace["frames"][:2]
        assert (trace["bus"], {frame["unit"] for frame in trace["frames"]}) == ("panel", {3})
        assert (request["direction"], request["hex"][18:]) == ("sent", asked[18:])
        assert (failure["error"], failure["meaning"]) == ("timeout", "no reply")
    whole = bridge.get("buses/panel/trace")["frames"]
    assert [frame["unit"] for frame in whole[:4]] == [3] * 4


def test_a_large_reply_comes_in_parts_that_fit_the_broker(start_bridge, keep, pump, tmp_path):
    broker = keep(Mosquitto(tmp_path, "max_packet_size 4000"))
    client = keep(MqttClient(broker.port))
    start_bridge(pump.config(broker.url, home_assistant=False))
    client.wait_for(f"{ROOT}/status")
    pump.wait_for_polls(15)
    parts = parts_of(client, "trace", bus="line")
    assert [part.json["part"] for part in parts] == list(range(1, len(parts) + 1))
    assert len(parts) > 2 and max(len(part.text) for part in parts) < 4000
    frames = [frame for part in parts for frame in part.json["result"]["frames"]]
    assert {part.json["result"]["bus"] for part in parts} == {"line"}
    numbers = [int(frame["hex"][:5].replace(" ", ""), 16) for frame in frames
               if frame["direction"] == "sent"]
    assert numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def test_a_response_topic_a_bare_value_and_a_retained_request(site, keep, broker, client):
    client.publish(f"{ROOT}/request/buses", "{}", retain=True)
    site()
    caller = keep(MqttClient(broker.port, ["my/answers"], mqtt.MQTTv5))
    properties = Properties(PacketTypes.PUBLISH)
    properties.ResponseTopic, properties.CorrelationData = "my/answers", b"\x00\x01"
    caller.publish(f"{ROOT}/request/alarms", "other", properties=properties)
    answer = caller.wait_for("my/answers")
    assert answer.properties.CorrelationData == b"\x00\x01"
    assert [alarm["device"] for alarm in answer.json["result"]["alarms"]] == ["other"]
    client.wait_for(f"{ROOT}/reply")
    assert [reply.text for reply in client.on(f"{ROOT}/reply")] == [answer.text]


def test_a_wrong_request_gets_an_error_that_names_the_cause(site, client):
    bridge = site(access="operate")
    for what, arguments, code, words in [
            ("trac", {}, "not_found", "did you mean 'trace'"),
            ("trace", {}, "malformed", "'bus' is missing"),
            ("trace", {"bus": "nope"}, "not_found", "no bus 'nope'"),
            ("trace", {"bus": "panel", "unit": 256}, "malformed", "from 0 to 255"),
            ("trace", {"bus": "panel", "unit": 1.5}, "malformed", "whole number"),
            ("trace", {"bus": "panel", "units": 1}, "malformed", "did you mean 'unit'"),
            ("trace", {"bus": {"id": "panel"}}, "malformed", "bus takes"),
            ("history", {"device": "x" * 5000}, "too_large", "4 KB"),
            ("history", {"device": "meter", "step": "2m"}, "malformed", "step takes"),
            ("energy", {"format": "csv"}, "malformed", "no parameter 'format'"),
            ("buses", {"expires": "2020-01-01T00:00:00Z"}, "expired", "expired"),
            ("scan", {"bus": "panel"}, "forbidden", "'configure'"),
            ("registers", {"bus": "panel"}, "forbidden", "'configure'"),
            ("log", {}, "forbidden", "'configure'")]:
        got, message = refusal(client, what, **arguments)
        assert got == code and words in message, (what, arguments, message)
    tokens = {"me": {"secret": "abc", "access": "operate"}}
    bridge.reload({**bridge.config, "http": {"tokens": tokens}})
    assert bridge.request("GET", "log", headers={"Authorization": "Bearer abc"}).status_code == 403


@pytest.mark.parametrize("version", ["5", "3.1.1"])
def test_devices_named_request_and_reply_do_not_collide(
        start_bridge, broker, client, pump, version):
    start_bridge(pump.config(broker.url, {"request": {}, "reply": {}}, version=version))
    for device in ("request", "reply"):
        client.wait_for(f"{ROOT}/{device}/status", lambda message: message.text == "online")
        [reply] = parts_of(client, "group", root=f"{ROOT}/{device}", group="service")
        assert reply.json["result"]["device"] == device
        client.publish(f"{ROOT}/{device}/command/stop", "{}")
        assert client.wait_for(f"{ROOT}/{device}/result").json["status"] == "done"
    assert ask(client, "alarms") == {"alarms": []}
    assert len(client.on(f"{ROOT}/reply")) == 1


def test_a_destination_learns_nothing_about_other_devices_and_points(site, client):
    bridge = site(devices=["meter", "silent"], points=["voltage", "active_energy_*"])
    del bridge.units[1].registers[11]
    wait_for(lambda: bridge.get("buses")["buses"][0]["learned"]["devices"])

    [bus] = ask(client, "buses")["buses"]
    assert (bus["id"], bus["learned"]["devices"]) == ("panel", [])
    assert {frame["unit"] for frame in ask(client, "trace", bus="panel")["frames"]} == {2, 3}
    assert ask(client, "trace", bus="panel", unit=1)["frames"] == []
    assert ask(client, "alarms") == {"alarms": []}
    assert set(ask(client, "history", device="meter")["rows"][-1]["values"]) == {
        "voltage", "active_energy_import"}
    row = ask(client, "energy")["rows"][-1]
    assert (row["active_energy_import"], row["peak_power"], row["peak_time"]) == (0, None, None)
    assert refusal(client, "history", device="meter", points="active_power")[0] == "not_found"
    assert refusal(client, "log")[0] == refusal(client, "scan", bus="panel")[0] == "forbidden"
    read = {"table": "holding", "address": 10}
    assert ask(client, "registers", bus="panel", unit=2, **read)["values"] == [123]
    assert (refusal(client, "registers", bus="panel", unit=1, **read)
            == refusal(client, "registers", bus="panel", unit=9, **read))
    assert refusal(client, "registers", bus="yard", unit=1, **read)[0] == "not_found"
    for what, key, hidden in [("trace", "bus", "yard"), ("alarms", "device", "pump"),
                              ("history", "device", "pump"), ("energy", "devices", "pump"),
                              ("settings", "device", "pump")]:
        code, message = refusal(client, what, **{key: hidden})
        assert (code, message.replace(hidden, "nope")) == refusal(client, what, **{key: "nope"})
    assert not re.search("pump|other|yard", " ".join(
        reply.text for reply in client.on(f"{ROOT}/reply") if reply.json["result"]))


def test_a_damaged_frame_shows_no_bytes_to_a_destination_that_shares_the_bus(
        start_bridge, serve, broker, client, tmp_path):
    line = serve({1: Pump(), 2: Pump()}, scheme="rtu+tcp")
    line.deliver = lambda frame, send: send(frame[:-2] + b"\0\0" if frame[0] == 1 else frame)
    bridge = start_bridge({**pumps(tmp_path, line.url, mine={}, theirs={}),
                           "mqtt": {"url": broker.url, "devices": ["mine"]}})
    client.wait_for(f"{ROOT}/status")
    wait_for(lambda: bridge.get("buses")["buses"][0]["errors"]["checksum"])

    def damaged(trace):
        return {frame["hex"][:5] for frame in trace["frames"] if frame["error"] == "checksum"}
    assert damaged(bridge.get("buses/line/trace")) == {"01 03"}
    assert damaged(ask(client, "trace", bus="line")) == {"**"}


def test_the_log_holds_no_secret_of_a_refused_config(start_bridge, broker, pump):
    config = pump.config(broker.url, username="me", password="hunter2")
    bridge = start_bridge(config)
    mistakes = [{"http": {"tokens": {"me": "hunter2"}}}, {"http": {"tokens": "hunter2"}},
                {"http": {"tokens": {"me": {"secret:hunter2": None}}}},
                {"mqtt": "mqtt://me:hunter2@localhost"},
                {"mqtt": {"url": "mqtt://me:hunter2@localhost"}},
                {"mqtt": {"url": broker.url, "password:hunter2": None}},
                {"destinations": {"phone": "https://phone.test/hunter2"}},
                {"destinations": "https://phone.test/hunter2"}]
    for mistake in mistakes:
        bridge.reload({**config, **mistake})
    errors = [each["message"] for each in bridge.get("log")["entries"] if each["level"] == "error"]
    assert len(errors) == len(mistakes)
    assert [error for error in errors if "hunter2" in error] == []


def test_the_log_keeps_the_newest_500_entries(start_bridge, broker, pump):
    bridge = start_bridge(pump.config(broker.url))
    bridge.wait_for_status("pump")
    for _ in range(505):
        bridge.run("pump", "start")
    bridge.run("pump", "stop")
    bridge.wait_for_log("pump: stop by")
    entries = bridge.get("log", limit=10_000)["entries"]
    assert len(entries) == 500 and entries[-1]["message"].startswith("pump: stop by local")
    assert bridge.get("log")["entries"] == entries[-100:]


def test_a_flood_of_requests_is_refused_and_delays_no_poll_event_or_stop(site, client):
    bridge = site()
    for _ in range(600):
        client.paho.publish(f"{ROOT}/request/trace", '{"bus": "panel", "unit": 3}')
    client.publish(f"{ROOT}/pump/command/stop", "{}")
    bridge.units[1].registers[ALARMS] = 3
    assert client.wait_for(f"{ROOT}/pump/result").json["status"] == "done"
    assert STOP in bridge.units[1].requests
    client.wait_for(f"{ROOT}/pump/event", lambda event: event.json.get("alarm") == "A2")
    wait_for(lambda: len(client.on(f"{ROOT}/reply")) == 600)
    codes = [(reply.json["error"] or {}).get("code") for reply in client.on(f"{ROOT}/reply")]
    assert set(codes) == {None, "busy"}
    assert bridge.get("buses")["buses"]  # The limit is that of one caller.


def test_a_flood_over_rest_is_refused_for_its_token_alone(start_bridge, broker, pump):
    tokens = {"flood": {"secret": "one"}, "dashboard": {"secret": "two"}}
    bridge = start_bridge({**pump.config(broker.url), "http": {"tokens": tokens}}, token="two")
    refused = []

    def flood():
        with requests.Session() as session:
            session.trust_env, session.headers["Authorization"] = False, "Bearer one"

            def is_refused():
                answer = session.get(f"{bridge.url}/api/v1/buses", timeout=PATIENCE)
                refused.extend([] if answer.ok else [answer])
                return refused
            wait_for(is_refused, "a refusal")
    with ThreadPoolExecutor(100) as pool:
        for client in [pool.submit(flood) for _ in range(100)]:
            client.result()
    assert {(each.status_code, each.json()["code"]) for each in refused} == {(503, "busy")}
    assert bridge.get("buses")["buses"][0]["connected"]


def test_the_permissions_of_the_manual_allow_requests_and_no_commands(
        start_bridge, keep, pump, tmp_path):
    acl = re.search(r"```\n(user plant.*?)```", (SOURCE / "docs" / "mqtt.md").read_text(), re.S)[1]
    (tmp_path / "acl").write_text(acl)
    broker = keep(Mosquitto(tmp_path, f"acl_file {tmp_path}/acl"))
    bridge = start_bridge(pump.config(broker.url, username="plant"))
    bridge.wait_for_log("connected to the broker")
    bridge.wait_for_status("pump")
    support = ["-p", str(broker.port), "-u", "support", "-m", "{}"]
    subprocess.run(["mosquitto_pub", *support, "-t", f"{ROOT}/pump/command/stop"], check=True)
    reply = subprocess.check_output(["mosquitto_rr", *support, "-t", f"{ROOT}/request/buses",
                                     "-e", f"{ROOT}/reply"], timeout=PATIENCE)
    assert json.loads(reply)["result"]["buses"][0]["id"] == "line"
    assert bridge.get("jobs")["jobs"] == []


@pytest.mark.parametrize("closes", [False, True])
def test_a_broker_that_refuses_the_subscription_still_carries_commands(
        start_bridge, keep, broker, client, pump, closes):
    def refuse(packet):
        if packet[0] != 0x82 or f"{ROOT}/request/+".encode() not in packet:
            return None
        if closes:
            relay.newest.shutdown(socket.SHUT_RDWR)
        return b"" if closes else b"\x90\x04" + packet[2:4] + b"\x00\x87"  # SUBACK: not authorized
    relay = keep(Relay(broker.port))
    relay.inspect = refuse
    bridge = start_bridge(pump.config(relay.url))
    client.wait_for(f"{ROOT}/pump/status", lambda message: message.text == "online")
    client.publish(f"{ROOT}/pump/command/stop", "{}")
    assert client.wait_for(f"{ROOT}/pump/result").json["status"] == "done"
    assert f"subscription to {ROOT}/request/+" in bridge.log
