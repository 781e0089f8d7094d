"""Thresholds, standing alarms and `sync_clock`, from the config to each destination."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import yaml

from peers import home_assistant
from peers.bridge import plant
from peers.document import checked
from peers.process import run_busbar
from peers.pump import ALARMS, PRESSURE, ROOT, pumps
from peers.receiver import Receiver
from peers.sparkplug import Host, Tahu
from peers.unit import Unit
from peers.wait import wait_for

HIGH = {"point": "pressure", "above": 6, "hysteresis": 0.5, "name": "High pressure"}


def test_a_threshold_reaches_every_destination(start_bridge, keep, broker, client, pump):
    phone = keep(Receiver())
    config = pump.config(broker.url, {"pump": {"thresholds": {"high": HIGH}}}, points=["flow"])
    config["destinations"] = {
        "phone": {"url": phone.url, "events": ["alarm_raised"],
                  "body": "{name}: {value} is above {limit}"},
        "cloud": {"url": broker.url, "format": "thingsboard", "username": "token",
                  "points": ["threshold_high"]}}
    bridge = checked(start_bridge(config))
    bridge.wait_for_value("pump", "threshold_high", False)
    pump.registers[PRESSURE], pump.registers[ALARMS] = 61, 1

    events = {event["alarm"]: event for event in bridge.wait_for_events("alarm_raised", 2)}
    assert events["high"]["unit"] == "bar"
    client.wait_for(f"{ROOT}/pump/event", lambda message: message.json == events["high"])
    client.wait_for("v1/gateway/telemetry", lambda sent: '"threshold_high":true' in sent.text)
    assert "High pressure: 6.1 is above 6" in [post.text for post in phone.wait_for_accepted(2)]
    assert ('busbar_point_on{device="pump",point="threshold_high"} 1'
            in bridge.request("GET", "/metrics").text)

    pump.silent = True
    bridge.kill()
    bridge.start()
    assert bridge.get("alarms") == {"alarms": [
        {"device": "pump", "alarm": code, "name": name, "since": events[code]["time"]}
        for code, name in [("A1", "Dry run"), ("high", "High pressure")]]}
    bridge.reload({"devices": {}})
    assert bridge.get("alarms") == {"alarms": []}


def test_sparkplug_announces_a_threshold_that_a_reload_adds(start_bridge, keep, broker, pump):
    host = keep(Host(broker.port, keep(Tahu())))
    keys = {"format": "sparkplug", "sparkplug": {"group": "factory"}}

    def config(**device):
        return {**pumps(pump.folder, pump.line.url, pump=device),
                "destinations": {"scada": {"url": broker.url, **keys}}}
    bridge = start_bridge(config())
    host.wait_for("DBIRTH", "pump")
    bridge.reload(config(thresholds={"high": HIGH}))
    host.wait_for("DBIRTH", "pump", lambda birth: "threshold_high" in birth.values())
    pump.registers[PRESSURE] = 61
    host.wait_for("DDATA", "pump", lambda data: data.values().get("threshold_high") is True)
    wait_for(lambda: "high" in [event.get("alarm") for event in host.events()], "the event")


def test_home_assistant_gets_a_threshold_of_a_device_without_alarms(
        start_bridge, simulate, broker, client):
    meter = {"model": "dmg210", "thresholds": {"live": {"point": "voltage_l1", "above": 100}}}
    start_bridge({**plant(simulate("dmg210:1").url, meter=meter), "mqtt": {"url": broker.url}})
    message = client.wait_for("homeassistant/device/busbar_plant_meter_5/config")
    home_assistant.check(message)
    sensor = message.json["components"]["threshold_live"]
    assert sensor["device_class"] == "problem" and "enabled_by_default" not in sensor
    assert home_assistant.state(sensor, client.wait_for(sensor["state_topic"]).text) is True

    topic = message.json["components"]["event-alarm"]["state_topic"]
    raised = client.wait_for(topic, lambda each: each.json["type"] == "alarm_raised")
    client.publish("homeassistant/status", "online")
    wait_for(lambda: [each.text for each in client.on(topic)].count(raised.text) == 2, "a repeat")


def test_a_device_without_a_model_is_watched_once_it_is_identified(start_bridge, simulate):
    # Another model, the Deep Sea, has an alarm of its own with the code `overload`.
    thresholds = {"overload": {"point": "voltage_l1", "above": 100},
                  "fuel": {"point": "fuel_level", "below": 20}}
    bridge = start_bridge(plant(simulate("dmg800:1").url, meter={"thresholds": thresholds}))
    assert bridge.wait_for_value("meter", "threshold_overload", True)["threshold_fuel"] is None
    bridge.wait_for_log("'fuel' cannot be watched: the dmg800 has no point 'fuel_level'")


def test_a_point_may_appear_when_the_wiring_is_found(start_bridge, simulate):
    bank = {"model": "8bga", "thresholds": {"live": {"point": "voltage_l2", "above": 100}}}
    bridge = start_bridge(plant(simulate("8bga:1,phases=3").url, bank=bank))
    assert bridge.wait_for_value("bank", "threshold_live", True)["voltage_l2"] > 100


@pytest.mark.parametrize("keys, cause", [
    ({"thresholds": {"x": {"point": "presure", "above": 1}}}, "did you mean 'pressure'?"),
    ({"thresholds": {"x": {"point": "mode", "above": 1}}}, "'mode' is not a number"),
    ({"thresholds": {"x": {"point": "starts", "above": 1}}}, "write poll: {service: 10s}"),
    ({"thresholds": {"x": HIGH}, "poll": {"live": "off"}}, "'live', which is not polled"),
    ({"thresholds": {"x": {**HIGH, "below": 1}}}, "both 'above' and 'below'"),
    ({"thresholds": {"x": {"point": "flow"}}}, "write 'above' or 'below'"),
    ({"thresholds": {"x": {"point": "flow", "max": 3}}}, "write 'above'"),
    ({"thresholds": {"x": {**HIGH, "hysteresis": -2}}}, "cannot be negative"),
    ({"thresholds": {"a02": HIGH}}, "already has the alarm code 'A2'"),
    ({"thresholds": [HIGH]}, "must be a map with an id"),
    ({"model": None, "thresholds": {"x": {"point": "voltage_11", "above": 1}}},
     "no model that Busbar can identify has the point 'voltage_11'; did you mean"),
    ({"model": "8bga", "phases": 1, "thresholds": {"x": {"point": "current_l2", "above": 1}}},
     "the 8bga has no point 'current_l2'"),
    ({"sync_clock": "24h", "access": "configure"}, "the pump has no command set_clock"),
    ({"sync_clock": "24h", "model": "rgk800", "access": "operate"}, "needs access: configure"),
    ({"sync_clock": "0s"}, "at least 1s"),
])
def test_a_mistake_is_named(tmp_path, keys, cause):
    config = pumps(tmp_path, "tcp://127.0.0.1:9", pump=keys)
    config["devices"]["pump"] = {key: value for key, value in config["devices"]["pump"].items()
                                 if value is not None}
    (tmp_path / "busbar.yaml").write_text(yaml.safe_dump({"name": "plant", **config}))
    assert cause in run_busbar("check", tmp_path / "busbar.yaml", status=2).stderr


def test_sync_clock_writes_only_the_clock_in_the_plants_zone(start_bridge, serve):
    # The RGK manual: year to second from 28F0H, and 1 to 28FAH saves them. The wire is one lower.
    fields, save = range(0x28EF, 0x28F5), 0x28F9
    genset = Unit.of("rgk800")
    genset.registers.update(zip(fields, (2020, 1, 1, 0, 0, 0)))
    device = {"model": "rgk800", "access": "configure", "sync_clock": "24h", "log_every": "off"}
    bridge = start_bridge({"time_zone": "Asia/Kolkata",
                           **plant(serve({1: genset}).url, genset=device)})
    done = bridge.wait_for_events("command", 2)[1]
    assert (done["command"], done["caller"], done["status"]) == ("set_clock", "sync_clock", "done")
    assert {int.from_bytes(write[1:3], "big") for write in genset.writes} == {*fields, save}
    shown = datetime(*map(genset.registers.get, fields), tzinfo=ZoneInfo("Asia/Kolkata"))
    assert abs(shown - datetime.fromisoformat(done["time"])) < timedelta(minutes=1)


def test_sync_clock_works_with_a_users_profile(start_bridge, serve, tmp_path):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles" / "timer.yaml").write_text(
        "model: timer\ndefaults: {table: holding}\ngroups:\n  live:\n    every: 1s\n    points:\n"
        "      clock: {address: 0, type: clock, write: configure}\n")
    timer = Unit(dict.fromkeys(range(6), 0))
    device = {"model": "timer", "access": "configure", "sync_clock": "24h", "time_zone": "UTC"}
    bridge = start_bridge({"profiles": str(tmp_path / "profiles"),
                           **plant(serve({1: timer}).url, timer=device)})
    done = bridge.wait_for_events("command", 2)[1]
    shown = datetime(*map(timer.registers.get, range(6)), tzinfo=ZoneInfo("UTC"))
    assert abs(shown - datetime.fromisoformat(done["time"])) < timedelta(minutes=1)
