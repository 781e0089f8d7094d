"""Several brokers at once."""

import re

import pytest
import yaml

from peers.broker import Mosquitto, MqttClient
from peers.process import run_busbar
from peers.pump import ALARMS, ROOT, START, pumps
from peers.relay import Relay
from peers.wait import free_port, wait_for


@pytest.fixture
def cloud(keep, tmp_path):
    return keep(Mosquitto(tmp_path))


def statuses(bridge):
    return {each["id"]: each for each in bridge.get("destinations")["destinations"]}


def wait_for_status(bridge, destination, status):
    wait_for(lambda: statuses(bridge)[destination]["status"] == status, lambda: bridge.log)


def alarm_ids(client):
    """Without the repeats that a crash may cause."""
    return list(dict.fromkeys(message.json["id"] for message in client.on(f"{ROOT}/+/event")
                              if message.json["type"].startswith("alarm")))


def test_each_has_its_own_filter_and_access(keep, start_bridge, pump, broker, client, cloud):
    far = keep(MqttClient(cloud.port))
    config = pump.config(broker.url, {"pump": {}, "other": {}})
    config["destinations"] = {"cloud": {
        "url": cloud.url, "devices": ["pump"], "points": ["FLOW", "press*"], "every": "1h"}}
    bridge = start_bridge(config)
    assert far.wait_for(f"{ROOT}/pump/state/live").json["values"] == {"flow": 12.3, "pressure": 4.2}
    assert set(far.wait_for(f"{ROOT}/pump/info").json["points"]) == {"flow", "pressure"}
    wait_for(lambda: len(client.on(f"{ROOT}/other/state/live")) > 5)
    assert len(far.on(f"{ROOT}/+/state/+")) == 1
    assert not far.on(f"{ROOT}/other/#") and not far.on("homeassistant/#")

    far.publish(f"{ROOT}/pump/command/start", {})
    assert far.wait_for(f"{ROOT}/pump/result").json["error"]["code"] == "forbidden"
    config["destinations"]["cloud"]["access"] = "operate"
    bridge.reload(config)
    wait_for_status(bridge, "cloud", "connected")
    far.publish(f"{ROOT}/other/command/start", {})
    assert far.wait_for(f"{ROOT}/other/result").json["error"]["code"] == "not_found"
    assert pump.writes == []

    # Each destination has its own idempotency keys.
    for sender in (far, client, far):
        sender.publish(f"{ROOT}/pump/command/start", {"id": "1"})
        sender.wait_for(f"{ROOT}/pump/result", lambda each: each.json["status"] == "done")
    far.wait_for(f"{ROOT}/pump/result", lambda each: each.json.get("repeated"))
    assert pump.writes == [START, START]
    assert [event["caller"] for event in bridge.events("command")
            if event["status"] == "done"] == ["cloud", "mqtt"]


def test_a_dead_one_holds_up_nothing_and_later_gets_everything(
        keep, start_bridge, pump, broker, client, cloud):
    far, uplink = keep(MqttClient(cloud.port)), keep(Relay(cloud.port))
    config = pump.config(broker.url)
    config["destinations"] = {"cloud": {"url": uplink.url}}
    bridge = start_bridge(config)
    far.wait_for(f"{ROOT}/pump/state/live")
    uplink.freeze()
    for count, bits in enumerate([1, 0, 2, 0], 1):
        pump.registers[ALARMS] = bits
        wait_for(lambda: len(alarm_ids(client)) == count)
    wait_for(lambda: statuses(bridge)["mqtt"]["outbox_events"] == 0)
    assert statuses(bridge)["cloud"]["outbox_events"] >= 4

    bridge.kill()
    bridge.start()
    wait_for(lambda: statuses(bridge)["cloud"]["spooled_states"] > 0)
    assert statuses(bridge)["cloud"]["status"] == "disconnected"
    assert "cannot connect" in statuses(bridge)["cloud"]["problem"]
    metrics = bridge.request("GET", "/metrics").text
    assert 'busbar_destination_up{destination="cloud"} 0' in metrics
    assert re.search(r'^busbar_destination_outbox_events{destination="cloud"} [1-9]', metrics, re.M)

    uplink.mend()
    wait_for(lambda: alarm_ids(far) == alarm_ids(client))
    far.wait_for(f"{ROOT}/pump/backlog/live")
    wait_for(lambda: statuses(bridge)["cloud"] == {
        "id": "cloud", "format": "busbar", "status": "connected", "problem": None,
        "outbox_events": 0, "spooled_states": 0})


def test_a_reload_disturbs_only_the_one_that_it_changes(
        keep, start_bridge, pump, broker, client, cloud):
    far = keep(MqttClient(cloud.port))
    config = pump.config(broker.url)
    bridge = start_bridge(config)
    client.wait_for(f"{ROOT}/pump/state/live")
    for prefix in ("first", "second"):
        bridge.reload({**config, "destinations": {"cloud": {"url": cloud.url, "prefix": prefix}}})
        far.wait_for(f"{prefix}/plant/pump/state/live")
        assert list(statuses(bridge)) == ["mqtt", "cloud"]
    bridge.reload(config)
    far.wait_for("second/plant/status", lambda message: message.text == "offline")
    assert list(statuses(bridge)) == ["mqtt"]
    assert [message.text for message in client.on(f"{ROOT}/status")] == ["online"]


def test_a_wrong_login_is_named_and_no_secret_shows(keep, start_bridge, pump, tmp_path):
    strict = keep(Mosquitto(tmp_path, f"listener {(port := free_port())} 127.0.0.1"))
    config = pumps(tmp_path, pump.line.url, pump={})
    config["destinations"] = {
        "cloud": {"url": f"mqtt://127.0.0.1:{port}", "username": "me", "password": "hunter2"},
        "socket": {"url": f"ws://127.0.0.1:{strict.port}/mqtt?token=hunter2"}}
    bridge = start_bridge(config)
    wait_for(lambda: all("cannot connect" in each["problem"] for each in statuses(bridge).values()))
    assert "password" in statuses(bridge)["cloud"]["problem"]
    checked = run_busbar("check", bridge.config_file).stdout
    assert "destination cloud: busbar at mqtt://" in checked
    assert "hunter2" not in bridge.log + checked + str(statuses(bridge))


@pytest.mark.parametrize("destinations, message", [
    ({"cloud": {"format": "thingsbord"}}, "thingsboard"),
    ({"cloud": {"devices": ["pumpe"]}}, "there is no device 'pumpe'; did you mean 'pump'?"),
    ({"cloud": {"devices": []}}, "'devices' is empty"),
    ({"cloud": {"points": ["flow", "presure"]}}, "did you mean 'pressure'?"),
    ({"cloud": {"points": ["voltage_*"]}}, "'voltage_*' matches no point"),
    ({"cloud": {"max_rate": 0}}, "messages a second"),
    ({"cloud": {"url": "ftp://example"}}, "must begin with"),
    ({"Cloud 1": {}}, "may have only a-z"),
    ({"mqtt": {}}, "belongs to the section 'mqtt'"),
    ({"twin": {"url": "mqtt://localhost", "access": "operate"}}, "each command would run twice"),
    ({"a": {"client_id": "x"}, "b": {"client_id": "x"}}, "'a' has this client id")])
def test_a_mistake_is_named(destinations, message, tmp_path):
    config = {"name": "plant", "mqtt": {"url": "mqtt://127.0.0.1:1883"},
              **pumps(tmp_path, "tcp://127.0.0.1", pump={}),
              "destinations": {name: {"url": "mqtt://cloud.example", **keys}
                               for name, keys in destinations.items()}}
    (tmp_path / "busbar.yaml").write_text(yaml.safe_dump(config))
    assert message in run_busbar("check", tmp_path / "busbar.yaml", status=2).stderr
