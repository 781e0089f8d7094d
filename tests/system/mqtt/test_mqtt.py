"""Topics, commands and requests, through a real Mosquitto."""

import signal

import paho.mqtt.client as mqtt
import pytest
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from peers.bridge import plant
from peers.broker import MqttClient
from peers.process import run_busbar
from peers.pump import ALARMS, LIVE, MODE, PRESSURE, ROOT, START, STARTS, TARGET, VOLUME
from peers.wait import wait_for

PUMP = f"{ROOT}/pump"


@pytest.fixture
def run(start_bridge, broker, client, pump):
    def start(**options):
        client.messages.clear()
        bridge = start_bridge(pump.config(broker.url, **options))
        client.wait_for(f"{PUMP}/status", lambda message: message.text == "online")
        return bridge
    return start


def ask(client, topic, payload, **options):
    """Publishes a command or a request, and returns the next answer."""
    answers = f"{ROOT}/+/" + ("result" if "/command/" in topic else "reply")
    before = len(client.on(answers))
    client.publish(f"{ROOT}/{topic}", payload, **options)
    return wait_for(lambda: client.on(answers)[before:], f"an answer to {topic}")[0].json


def retained(keep, broker):
    """What a new subscriber gets, by topic."""
    late = keep(MqttClient(broker.port))
    late.publish("end", "mark")
    late.wait_for("end")
    return {message.topic: message for message in late.messages if message.retained}


def v5_properties(**values):
    properties = Properties(PacketTypes.PUBLISH)
    for name, value in values.items():
        setattr(properties, name, value)
    return properties


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_status_info_state_and_event(run, keep, broker, client, pump, version):
    bridge = run(version=version)
    assert f"with MQTT {version}" in bridge.log
    state = client.wait_for(f"{PUMP}/state/live")
    assert (state.qos, state.json["values"]) == (0, LIVE)
    info = client.wait_for(f"{PUMP}/info").json
    assert "status" not in info and "pressure" in info["points"] and "starts" not in info["points"]

    pump.registers[ALARMS] = 4
    event = client.wait_for(f"{PUMP}/event", lambda m: m.json["type"] == "alarm_raised")
    assert (event.qos, event.json) == (1, bridge.events("alarm_raised")[0])
    client.wait_for(f"{PUMP}/marker/digest")
    assert {topic for topic in retained(keep, broker) if topic.startswith(ROOT)} == {
        f"{ROOT}/status", f"{ROOT}/info", f"{ROOT}/health", f"{PUMP}/status", f"{PUMP}/info",
        f"{PUMP}/marker/digest", f"{PUMP}/state/live", f"{PUMP}/state/status"}

    pump.silent = True
    client.wait_for(f"{PUMP}/status", lambda message: message.text == "offline")
    client.wait_for(f"{PUMP}/state/live",
                    lambda message: message.json["values"] == dict.fromkeys(LIVE))
    bridge.stop(signal.SIGTERM if version == "5" else signal.SIGKILL)
    client.wait_for(f"{ROOT}/status", lambda message: message.text == "offline")
    assert len(client.on(f"{PUMP}/info")) == 1


def test_prefix_qos_and_retain(start_bridge, keep, broker, client, pump):
    start_bridge(pump.config(broker.url, prefix="site/a", qos=1, retain=False,
                             home_assistant=False))
    assert client.wait_for("site/a/plant/pump/state/live").qos == 1
    client.wait_for("site/a/plant/pump/marker/digest")
    assert set(retained(keep, broker)) == {f"site/a/plant/{leaf}" for leaf in (
        "status", "info", "health", "pump/status", "pump/info", "pump/marker/digest")}


def test_commands_take_objects_and_bare_values(run, client, pump):
    run()
    for command, payload, register, expected in [
            ("set_mode", '{"mode": "manual"}', MODE, 3), ("set_mode", "auto\n", MODE, 1),
            ("set_mode", '"off"', MODE, 0), ("set_target", "12.5", TARGET, 125)]:
        job = ask(client, f"pump/command/{command}", payload)
        assert (job["status"], job["request_id"]) == ("done", None), job
        assert pump.registers[register] == expected
    client.wait_for(f"{PUMP}/state/status", lambda m: m.json["values"]["target"] == 12.5)


def test_bad_commands_are_refused_audited_and_never_act(run, client, pump):
    bridge = run()
    cases = [
        ("pump/command/start", "", "malformed"),
        ("pump/command/start", " \n", "malformed"),
        ("pump/command/start", "PRESS", "bad_argument"),
        ("pump/command/start", "null", "bad_argument"),
        ("pump/command/start", '{"id": "a"', "malformed"),
        ("pump/command/start", '{"id": "\\ud800"}', "malformed"),
        ("pump/command/start", '{"a":' * 40 + "1" + "}" * 40, "malformed"),
        ("pump/command/start", "{" + " " * 2**20 + "}", "too_large"),
        ("pump/command/start", {"id": ["x"]}, "bad_argument"),
        ("pump/command/start", {"speed": 1}, "bad_argument"),
        ("pump/command/start", {"expires": "soon"}, "bad_argument"),
        ("pump/command/start", {"expires": "2020-01-01T00:00:00Z"}, "expired"),
        ("pump/command/set_target", "12abc", "bad_argument"),
        ("pump/command/set_target", "25.1", "bad_argument"),
        ("pump/command/wipe", {"confirm": "pump"}, "forbidden"),
        ("pump/command/strat", "1", "not_found"),
        ("No such é/command/start", {}, "not_found"),
    ]
    for topic, payload, code in cases:
        job = ask(client, topic, payload)
        assert (job["status"], job["error"]["code"]) == ("failed", code), (topic, job)
    assert pump.writes == []
    assert [event["error"]["code"] for event in bridge.events("command")] == [c[2] for c in cases]


def test_a_repeated_id_acts_once_across_a_restart(run, client, pump):
    bridge = run()
    first = ask(client, "pump/command/start", {"id": "night-run"})
    assert (first["status"], first["request_id"]) == ("done", "night-run")
    bridge.kill()
    run()
    client.publish(f"{PUMP}/command/start", {"id": "night-run"})
    repeat = client.wait_for(f"{PUMP}/result", lambda message: "repeated" in message.json)
    assert repeat.json == {**first, "repeated": True}
    reuse = ask(client, "pump/command/set_mode", {"id": "night-run", "mode": "auto"})
    assert reuse["status"] == "failed"
    assert pump.writes == [START]


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_a_retained_command_is_never_obeyed(run, client, pump, version):
    client.publish(f"{PUMP}/command/start", {}, retain=True)
    bridge = run(version=version)
    assert "retained" in client.wait_for(f"{PUMP}/result").json["error"]["message"]
    if version == "5":
        assert ask(client, "pump/command/set_mode", "auto", retain=True)["status"] == "failed"
    client.publish(f"{PUMP}/command/start", "", retain=True)
    client.publish(f"{PUMP}/command/set_target", {"id": "last", "value": 99})
    client.wait_for(f"{PUMP}/result", lambda message: message.json["request_id"] == "last")
    assert pump.writes == []
    assert bridge.log.count("command/start") == 1


def test_response_topics(run, keep, broker, pump):
    run()
    asker = keep(MqttClient(broker.port, protocol=mqtt.MQTTv5))
    job = ask(asker, "pump/command/set_mode", "auto",
              properties=v5_properties(ResponseTopic="scada/answers", CorrelationData=b"\0\xff"))
    response = asker.wait_for("scada/answers")
    assert (response.json, response.properties.CorrelationData) == (job, b"\0\xff")

    for topic in [f"{PUMP}/command/start", "busbar/other/genset/command/start_engine",
                  "homeassistant/device/x/config", f"{PUMP}/state/live", "$SYS/x"]:
        job = ask(asker, "pump/command/start", {}, properties=v5_properties(ResponseTopic=topic))
        assert job["error"]["code"] == "bad_argument"
    assert START not in pump.writes
    assert not asker.on("busbar/other/#") and not asker.on("homeassistant/device/x/#")


def test_requests_read_groups_events_and_jobs(run, client):
    bridge = run()
    assert ask(client, "pump/request/group", "service")["result"]["values"] == {"starts": 7}
    job = ask(client, "pump/command/start", {})
    history = bridge.events()

    newest = ask(client, "pump/request/events", {"id": 7, "limit": 2})
    assert (newest["request_id"], newest["result"]) == (7, {"events": history[-2:], "more": True})
    assert ask(client, "pump/request/events", {"after": history[0]["id"]})["result"] == {
        "events": history[1:], "more": False}
    assert ask(client, "pump/request/job", job["id"])["result"]["status"] == "done"

    for topic, payload, code in [("pump/request/group", "none", "not_found"),
                                 ("pump/request/events", {"limit": 0}, "bad_argument"),
                                 ("pump/request/evnts", {}, "not_found"),
                                 ("other/request/job", job["id"], "not_found")]:
        assert ask(client, topic, payload)["error"]["code"] == code


def test_a_reload_waits_for_a_request_in_progress(run, broker, client, pump):
    bridge = run()
    config = pump.config(broker.url)
    config["buses"]["line"]["timeout"] = "1s"
    bridge.reload(config)
    bridge.wait_for_value("pump", "pressure")
    assert bridge.get("devices/pump/groups/service")["values"] == {"starts": 7}
    pump.hook = lambda request, reply: None if request[2] == STARTS else reply
    pump.requests.clear()

    def reads():
        return sum(request[2] == STARTS for request in pump.requests[:])
    client.publish(f"{PUMP}/request/group", {"group": "service", "id": "before"})
    wait_for(reads)
    bridge.reload({**config, "mqtt": {"url": broker.url, "prefix": "moved"}})
    assert reads() == 2, "the reload ends only after the read and its retry"
    client.wait_for("moved/plant/pump/state/live")

    # A reload that changes the mqtt section loses the waiting replies, but not the next reply.
    pump.hook = lambda request, reply: reply
    client.publish("moved/plant/pump/request/group", {"group": "service", "id": "after"})
    reply = client.wait_for("moved/plant/pump/reply").json
    assert (reply["request"], reply["request_id"], reply["error"]) == ("group", "after", None)
    assert reply["result"]["values"] == {"starts": 7}
    assert [message.json for message in client.on("+/plant/pump/reply")] == [reply]
    assert reads() == 3


def test_a_download_comes_in_parts_and_can_be_cancelled(start_bridge, simulate, broker, client):
    line = simulate("dmg800:1,records=1100,measures=4", "dmg800:2,records=50000,measures=32")
    bridge = start_bridge({**plant(line.url, short={"model": "dmg800"}, long={"model": "dmg800"}),
                           "mqtt": {"url": broker.url, "home_assistant": False}})
    for device in ("short", "long"):
        client.wait_for(f"{ROOT}/{device}/status", lambda message: message.text == "online")

    results = f"{ROOT}/short/result"
    job = ask(client, "short/command/read_datalog", {"id": "march"})
    last = client.wait_for(results, lambda message: message.json["part"] == job["parts"])
    parts = client.on(results)
    assert [part.json["part"] for part in parts] == list(range(1, job["parts"] + 1))
    assert all(len(part.text) < 64_000 and part.json["request_id"] == "march" for part in parts)
    records = [record for part in parts for record in part.json["result"]["records"]]
    assert job["rows"] == len(records) == 1100
    assert records[-1000:] == bridge.get(f"jobs/{job['id']}/result", offset=100,
                                         limit=1000)["records"]
    ask(client, "short/request/job", {"job": job["id"], "from_part": job["parts"]})
    [again] = wait_for(lambda: client.on(results)[len(parts):])
    assert again.json["result"] == last.json["result"]

    client.publish(f"{ROOT}/long/command/read_datalog", {})
    running = client.wait_for(f"{ROOT}/long/progress").json
    assert ask(client, "long/request/cancel", running["id"])["error"] is None
    assert client.wait_for(f"{ROOT}/long/result").json["status"] == "cancelled"


def test_on_change_skips_what_is_within_the_deadband(run, client, pump):
    bridge = run(on_change={"heartbeat": "1h", "deadbands": {"bar": 0.5, "default": "50%"}})
    client.wait_for(f"{PUMP}/state/live")
    for register, raw, point, value in [
            (PRESSURE, 45, "pressure", 4.5), (PRESSURE, 47, "pressure", 4.7),
            (PRESSURE, 48, "pressure", 4.8), (VOLUME, 1001, "volume", 1001)]:
        pump.registers[register] = raw
        bridge.wait_for_value("pump", point, value)
    client.wait_for(f"{PUMP}/state/live", lambda message: message.json["values"]["volume"] == 1001)
    assert [message.json["values"] for message in client.on(f"{PUMP}/state/live")] == [
        LIVE, {**LIVE, "pressure": 4.8}, {**LIVE, "pressure": 4.8, "volume": 1001}]

    client.messages.clear()
    bridge.reload({**bridge.config, "mqtt": {**bridge.config["mqtt"],
                                             "on_change": {"heartbeat": "1s"}}})
    wait_for(lambda: len(client.on(f"{PUMP}/state/live")) >= 3, "heartbeats")


def test_what_the_config_no_longer_has_is_withdrawn(start_bridge, keep, broker, client, pump):
    def announced(config, folder, devices):
        bridge = start_bridge(config, folder)
        for device in devices:
            client.wait_for(f"homeassistant/device/busbar_{config['name']}_{device}_5/config")
            client.wait_for(f"busbar/{config['name']}/{device}/state/status")
            client.wait_for(f"busbar/{config['name']}/{device}/marker/digest")
        bridge.stop()

    for name in ("plant", "other"):
        announced({**pump.config(broker.url, {"pump": {}, "spare": {}}), "name": name}, name,
                  ["pump", "spare"])
    client.publish(f"{ROOT}/spare/comment", "somebody else's", retain=True)
    before = set(retained(keep, broker))

    start_bridge(pump.config(broker.url, {"pump": {"poll": {"live": "off"}}}), "plant")
    gone = {f"{ROOT}/spare/{leaf}"
            for leaf in ("status", "info", "marker/digest", "state/live", "state/status")}
    gone |= {"homeassistant/device/busbar_plant_spare_5/config", f"{PUMP}/state/live"}
    for topic in gone:
        client.wait_for(topic, lambda message: message.text == "")
    assert set(retained(keep, broker)) == before - gone


@pytest.mark.parametrize("section, cause", [
    ("url: localhost", "must begin with mqtt://"),
    ("url: 'mqtt://me:secret@host'", "use the keys 'username' and 'password'"),
    ("url: 'mqtt://host:99999'", "a port from 1 to 65535"),
    ("url: 'mqtt://host', prefix: a/+", "without +"),
    ("url: 'mqtt://host', tls: {verify: false}", "no effect on a plain URL"),
    ("url: 'mqtts://host', tls: {ca: missing.pem}", "cannot read the file"),
    ("url: 'mqtt://host', on_change: {deadbands: {V: -1}}", "a deadband is"),
])
def test_bad_settings_name_their_line(tmp_path, section, cause):
    config = tmp_path / "busbar.yaml"
    config.write_text(f"name: plant\nmqtt: {{{section}}}\n")
    error = run_busbar("check", "-c", config, status=2).stderr
    assert "busbar.yaml:2: " in error and cause in error and "secret" not in error
