"""The format `thingsboard`, with Mosquitto in the place of ThingsBoard."""

import signal
from datetime import datetime

import pytest
import yaml

from peers.broker import MqttClient
from peers.process import run_busbar
from peers.pump import ALARMS, FLOW, LIVE, MODE, START, WIPE
from peers.relay import Relay
from peers.wait import wait_for

TOKEN = "A1_TEST_TOKEN"
RPC = "v1/gateway/rpc"


def cloud_config(pump, url, **keys):
    config = pump.config(url)
    del config["mqtt"]
    cloud = {"url": url, "format": "thingsboard", "username": TOKEN, **keys}
    return {**config, "destinations": {"cloud": cloud}}


def samples(client, key):
    """(ts, value) of each of the pump's samples that has the key."""
    return [(sample["ts"], sample["values"][key])
            for message in client.on("v1/gateway/telemetry") for sample in message.json["pump"]
            if key in sample["values"]]


def replies(client):
    return [message.json for message in client.on(RPC) if "id" in message.json]


def call(client, method, params, **options):
    """Sends an RPC, always with the same id, and returns the job in its reply."""
    before = len(replies(client))
    client.publish(RPC, {"device": "pump", "data": {"id": 1, "method": method, "params": params}},
                   **options)
    reply = wait_for(lambda: replies(client)[before:], f"a reply to {method}")[0]
    assert (reply["device"], reply["id"]) == ("pump", 1)
    return reply["data"]


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_a_device_appears_reports_and_leaves(start_bridge, keep, broker, client, pump, version):
    bridge = start_bridge(cloud_config(pump, broker.url, version=version))
    assert client.wait_for("v1/gateway/connect").json == {"device": "pump", "type": "pump"}
    assert client.wait_for("v1/gateway/attributes").json["pump"]["model"] == "pump"
    live = client.wait_for("v1/gateway/telemetry", lambda message: "flow" in message.text)
    assert live.json["pump"][0]["values"] == LIVE

    pump.registers[ALARMS] = 3
    raised = bridge.wait_for_events("alarm_raised", 2)
    wait_for(lambda: "A1,A2" in dict(samples(client, "alarms")).values())
    wait_for(lambda: list(dict(samples(client, "event")).values())[-2:] == raised)

    pump.silent = True
    assert client.wait_for("v1/gateway/disconnect").json == {"device": "pump"}
    assert {(message.topic, message.qos) for message in client.messages} == {
        (f"v1/{topic}", 1) for topic in ("devices/me/rpc/request/1", "gateway/connect",
                                         "gateway/attributes", "gateway/telemetry",
                                         "gateway/disconnect")}
    assert TOKEN not in bridge.log + bridge.request("GET", "destinations").text

    bridge.stop(signal.SIGKILL)
    late = keep(MqttClient(broker.port))
    late.publish("end", "mark")
    late.wait_for("end")
    client.wait_for("end")
    assert len(late.messages) == 1 and client.messages[-2].topic == "v1/gateway/disconnect"


def test_the_backlog_has_the_times_of_its_readings(start_bridge, keep, broker, client, pump):
    uplink = keep(Relay(broker.port))
    bridge = start_bridge(cloud_config(pump, uplink.url))
    wait_for(lambda: samples(client, "flow"))
    uplink.cut()
    bridge.wait_for_log("lost the broker")
    began = datetime.now().timestamp()
    pump.registers[FLOW] = 777
    pump.wait_for_polls()
    pump.registers[FLOW] = 888
    bridge.wait_for_value("pump", "flow", 88.8)
    ended = datetime.now().timestamp()
    uplink.mend()
    times = wait_for(lambda: [ts for ts, flow in samples(client, "flow") if flow == 77.7])
    assert began - 1 < times[0] / 1000 <= ended


def test_rpcs_are_commands(start_bridge, broker, client, pump):
    bridge = start_bridge(cloud_config(pump, broker.url, access="erase"))
    client.wait_for("v1/gateway/connect")
    assert call(client, "set_mode", "auto")["status"] == "done"
    assert pump.registers[MODE] == 1
    assert call(client, "start", None)["id"] != call(client, "start", {})["id"]
    assert call(client, "start", {}, retain=True)["error"]["code"] == "expired"
    assert call(client, "wipe", {})["status"] == "failed"
    assert call(client, "wipe", {"confirm": "pump"})["status"] == "done"
    assert (pump.writes.count(START), pump.writes.count(WIPE), len(replies(client))) == (2, 1, 6)
    assert {event["caller"] for event in bridge.events("command")} == {"cloud"}


def test_rpcs_are_forbidden_by_default(start_bridge, broker, client, pump):
    start_bridge(cloud_config(pump, broker.url))
    client.wait_for("v1/gateway/connect")
    assert call(client, "start", {})["error"]["code"] == "forbidden"
    assert pump.writes.count(START) == 0


def test_check_warns_of_a_missing_token_and_of_keys_without_effect(tmp_path, pump):
    def check(**keys):
        file = tmp_path / "busbar.yaml"
        config = cloud_config(pump, "mqtt://127.0.0.1:1", **keys)
        file.write_text(yaml.safe_dump({"name": "plant", **config}))
        result = run_busbar("check", "-c", file)
        assert TOKEN not in result.stdout + result.stderr
        return result.stderr
    keys = {"qos": 0, "retain": True, "prefix": "site", "values": True, "home_assistant": True}
    warnings = check(**keys)
    assert all(f"'{key}' has no effect in the format thingsboard" in warnings for key in keys)
    assert "access token" in check(username="")
    assert "warning" not in check(qos=1, retain=False)
