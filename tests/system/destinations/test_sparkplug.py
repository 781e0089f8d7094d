"""Format `sparkplug`, through a real Mosquitto, and decoded by Eclipse Tahu.

The comments name the statements of the Sparkplug 3.0 specification. `peers.sparkplug.Host` checks
those that hold for every message."""

import signal
import time

import pytest
import yaml

from peers.bridge import plant
from peers.process import run_busbar
from peers.pump import ALARMS, FLOW, MODE, START, STOP, TARGET, VALUES, WIPE, pumps
from peers.relay import Relay, fixed_header
from peers.sparkplug import Host, Tahu
from peers.unit import Unit
from peers.wait import wait_for

WIDE_PROFILE = """
model: wide
defaults: {table: holding}
groups:
  live:
    every: 100ms
    points:
      pulses: {address: 0, type: u64, counter: true}
      balance: {address: 4, type: i64}
      energy: {address: 8, type: u64, scale: 0.001, unit: kWh}
      temperature: {address: 12, type: i16, scale: 0.1, unit: °C}
      spare: {address: 13, missing: 65535}
      event: {address: 14}
"""


@pytest.fixture
def host(keep, broker):
    """Its messages are all checked, also those that the test does not ask for."""
    host = keep(Host(broker.port, keep(Tahu())))
    yield host
    host.payloads()


def scada(url, sparkplug=None, **keys):
    return {"destinations": {"scada": {
        "url": url, "format": "sparkplug", "sparkplug": {"group": "factory", **(sparkplug or {})},
        **keys}}}


def site(pump, url, devices=None, **keys):
    return {**pumps(pump.folder, pump.line.url, **(devices or {"pump": {"access": "erase"}})),
            **scada(url, **keys)}


def has(historical=False, **values):
    return lambda payload: values.items() <= payload.values(historical).items()


def bd_seqs(host, verb):
    return [each["bdSeq"]["value"] for each in host.payloads(verb)]


def test_births_data_and_events(start_bridge, broker, host, pump):
    start_bridge(site(pump, broker.url))
    birth = host.wait_for("DBIRTH", "pump")
    # tck-id-principles-birth-certificates-order, tck-id-topics-nbirth-topic
    node = host.payloads()[0]
    # tck-id-topics-nbirth-bdseq-included, tck-id-topics-nbirth-rebirth-metric
    assert node.values() == {"bdSeq": 0, "Node Control/Rebirth": False, "event": None}
    assert (node["bdSeq"]["type"], node["Node Control/Rebirth"]["type"]) == ("Int64", "Boolean")
    # tck-id-operational-behavior-data-commands-rebirth-name-aliases
    assert "alias" not in node["Node Control/Rebirth"]
    # tck-id-topics-dbirth-metrics. The default access allows none of the pump's commands.
    assert birth.values() == {**VALUES, "alarms": "", "event": None}
    assert birth["pressure"]["properties"] == {"engUnit": {"type": "String", "value": "bar"}}

    changed_at = time.time() * 1000
    pump.registers[FLOW] = 2301
    data = host.wait_for("DDATA", "pump", has(flow=230.1))
    assert len(data.metrics) == 1  # tck-id-operational-behavior-data-publish-dbirth-change
    assert changed_at - 1 <= data["flow"]["timestamp"] <= time.time() * 1000
    pump.registers[ALARMS] = 3
    host.wait_for("DDATA", "pump", has(alarms="A1,A2", alarm=True))
    wait_for(lambda: len(host.events()) == 3)
    assert [each.get("name") for each in host.events()] == [None, "Dry run", "Overheated"]

    host.write("pump", name="commands/start", type="Boolean", value=True)
    refused = wait_for(lambda: host.events()[3:])[0]
    assert (refused["caller"], refused["error"]["code"]) == ("scada", "forbidden")

    # tck-id-message-flow-edge-node-ncmd-subscribe, tck-id-operational-behavior-data-commands-*
    host.write(None, name="Node Control/Rebirth", type="Boolean", value=True)
    assert host.wait_for("DBIRTH", "pump", count=2)["flow"]["value"] == 230.1
    assert bd_seqs(host, "NBIRTH") == [0, 0]


def test_every_digit_arrives(start_bridge, broker, host, serve, tmp_path):
    def words(number, count=4):
        return [number >> 16 * place & 0xFFFF for place in reversed(range(count))]
    registers = [*words(2**64 - 3), *words(-2**62 - 1), *words(123456789012345), *words(-53, 1),
                 65535, 7]
    line = serve({1: Unit(dict(enumerate(registers)))})
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles" / "wide.yaml").write_text(WIDE_PROFILE)
    start_bridge({"profiles": str(tmp_path / "profiles"), **scada(broker.url),
                  **plant(line.url, meter={"model": "wide"})})
    host.wait_for(None, "meter", has(pulses=2**64 - 3))
    birth = host.wait_for("DBIRTH", "meter")
    assert {each["name"]: (each["type"], each["value"]) for each in birth.metrics} == {
        "pulses": ("UInt64", 2**64 - 3), "balance": ("Int64", -2**62 - 1),
        "energy": ("Double", 123456789012.345), "temperature": ("Double", -5.3),
        "spare": ("Double", None),  # tck-id-operational-behavior-data-publish-dbirth-values
        "points/event": ("Double", 7), "event": ("String", None)}


def test_commands(start_bridge, broker, host, pump):
    host.write("pump", name="commands/start", type="Boolean", value=True, retain=True)
    start_bridge(site(pump, broker.url, access="erase"))
    birth = host.wait_for("DBIRTH", "pump")
    assert {each["name"]: each["type"] for each in birth.metrics if "/" in each["name"]} == {
        "commands/start": "Boolean", "commands/stop": "Boolean", "commands/wipe": "String",
        "commands/set_mode": "String", "commands/set_target": "Double",
        "commands/set_limit": "Int64"}
    # tck-id-message-flow-device-dcmd-subscribe
    host.write("pump", name="commands/start", type="Boolean", value=False)
    host.write("pump", name="commands/wipe", type="Boolean", value=True)
    host.write("pump", name="commands/set_mode", type="String", value="auto")
    host.write("pump", alias=birth["commands/set_target"]["alias"], type="Double", value=12.3)
    host.wait_for("DDATA", "pump", has(target=12.3))
    host.write("pump", alias=birth["commands/stop"]["alias"], type="Boolean", value=True)
    wait_for(lambda: any(each.get("command") == "stop" and each["status"] == "done"
                         for each in host.events()))
    assert (pump.registers[MODE], pump.registers[TARGET]) == (1, 123)
    assert [pump.requests.count(each) for each in (START, WIPE, STOP)] == [0, 0, 1]
    assert [each["error"]["code"] for each in host.events() if each.get("error")] == [
        "expired", "bad_argument"]


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_each_end_of_a_session_has_its_death(start_bridge, keep, broker, host, pump, version):
    relay, packets = keep(Relay(broker.port)), []
    relay.inspect = packets.append
    config = site(pump, relay.url, version=version)
    bridge = start_bridge(config)
    host.wait_for("DBIRTH")
    flags = packets[0][fixed_header(packets[0])[0] + 7]
    # tck-id-principles-persistence-clean-session-*, tck-id-payloads-ndeath-will-message-*
    assert flags == 0b00001110
    kinds = [packet[0] >> 4 for packet in packets]
    assert kinds[:3] == [1, 8, 8]  # CONNECT, and SUBSCRIBE before NBIRTH.
    assert [packet[-1] & 3 for packet in packets[1:3]] == [1, 1]  # Their QoS.

    bridge.stop()
    wait_for(lambda: packets[-1][0] == 0xE0, "DISCONNECT")
    # tck-id-operational-behavior-edge-node-intentional-disconnect-ndeath,
    # tck-id-payloads-ndeath-will-message-publisher-disconnect-mqtt311
    assert b"/NDEATH/" in packets[-2] and packets[-2][0] == 0x32

    bridge = start_bridge(config)
    host.wait_for("DBIRTH", count=2)
    bridge.wait_for_events("online", 2)
    bridge.stop(signal.SIGKILL)
    host.wait_for("NDEATH", condition=has(bdSeq=1))  # tck-id-payloads-ndeath-bdseq
    start_bridge(config)
    host.wait_for("DBIRTH", count=3)
    assert bd_seqs(host, "NBIRTH") == [0, 1, 2]  # tck-id-topics-nbirth-bdseq-increment
    assert bd_seqs(host, "NDEATH") == [0, 1]


def test_an_attempt_without_connect_takes_no_bd_seq(start_bridge, broker, host, pump):
    broker.stop()
    bridge = start_bridge(site(pump, broker.url))
    bridge.wait_for_log("no broker answers")
    broker.start()
    wait_for(lambda: bridge.get("destinations")["destinations"][0]["status"] == "connected")
    wait_for(host.subscribed.is_set)
    bridge.stop()
    assert host.wait_for("NDEATH")["bdSeq"]["value"] == 0


def test_the_primary_host_misses_nothing(start_bridge, broker, host, pump):
    host.state(True, 1000)
    bridge = start_bridge(site(pump, broker.url, sparkplug={"primary_host": "scada"}))
    host.wait_for("DDATA")
    host.state(False, 1000)
    host.wait_for("NDEATH")  # tck-id-message-flow-edge-node-birth-publish-phid-offline
    wait_for(lambda: bridge.log.count("connected to the broker") == 2)
    assert "primary host" in bridge.get("destinations")["destinations"][0]["problem"]
    pump.registers.update({FLOW: 77, ALARMS: 1})
    bridge.wait_for_events("alarm_raised", 1)
    pump.wait_for_polls()
    pump.registers[FLOW] = 88
    bridge.wait_for_value("pump", "flow", 8.8)
    assert host.payloads()[-1].verb == "NDEATH"

    returned_at = time.time() * 1000
    host.state(True, 2000)
    assert host.wait_for("DBIRTH", count=2)["flow"]["value"] == 8.8
    past = host.wait_for("DDATA", "pump", has(historical=True, flow=7.7))
    assert past["flow"]["timestamp"] < returned_at
    assert "alarm_raised" in [each["type"] for each in host.events()]
    assert bd_seqs(host, "NBIRTH") == [0, 1]


def test_a_reload_adds_changes_and_removes_devices(start_bridge, broker, host, pump):
    bridge = start_bridge(site(pump, broker.url, {"pump": {}, "old": {}}))
    host.wait_for("DBIRTH", count=2)
    bridge.reload(site(pump, broker.url, {"pump": {"poll": {"service": "1s"}}, "new": {}}))
    host.wait_for("DDEATH", "old")
    host.wait_for("DBIRTH", "new")
    host.wait_for(None, "pump", has(starts=7))
    assert len(host.payloads("NBIRTH")) == 1


def check(folder, keys, status=0):
    config = folder / "busbar.yaml"
    config.write_text(yaml.safe_dump({
        "name": "plant", **plant("tcp://127.0.0.1:1", meter={"model": "dmg800"}),
        **scada("mqtt://127.0.0.1:1", **keys)}))
    return run_busbar("check", "-c", config, status=status).stderr


@pytest.mark.parametrize("keys, message", [
    ({"sparkplug": {"group": "a/b"}}, "'group' must be a Sparkplug id"),
    ({"sparkplug": {"group": "STATE"}}, "'group' cannot be STATE"),
    ({"sparkplug": {"node": "plant+"}}, "'node' must be a Sparkplug id"),
    ({"sparkplug": {"primary_host": "#"}}, "'primary_host' must be a Sparkplug id"),
    ({"sparkplug": {"edge_node_id": "plant"}}, "write 'node'"),
    ({"format": "busbar"}, "'sparkplug' has no effect"),
])
def test_check_names_a_mistake(tmp_path, keys, message):
    # tck-id-topic-structure-namespace-valid-group-id and -valid-edge-node-id
    assert message in check(tmp_path, keys, status=2)


def test_check_warns_of_keys_without_effect(tmp_path):
    keys = {"qos": 1, "retain": True, "prefix": "a", "values": True, "home_assistant": True}
    warnings = check(tmp_path, keys)
    assert all(f"'{key}' has no effect in the format sparkplug" in warnings for key in keys)
    assert "no effect" not in check(tmp_path, {"qos": 0, "retain": False})
