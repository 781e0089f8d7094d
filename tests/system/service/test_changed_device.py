"""Another device at the same address, and a counter that has fallen, become events, once each."""

import csv
import io
import json

import pytest

from peers import home_assistant
from peers.bridge import plant
from peers.document import checked
from peers.receiver import Receiver
from peers.unit import Unit, conformance, reads
from peers.wait import free_port, wait_for

PROFILE = """
model: feeder
defaults: {table: holding}
featured: [energy_3]
identify:
  - {address: 0, equals: 77}
groups:
  live:
    every: 100ms
    points:
      energy_{n}: {repeat: 1..40, address: 100, scale: 0.1, unit: kWh, counter: true}
  info:
    points:
      serial_number: {address: 10}
      firmware_version: {address: 20}
"""
MODEL, SERIAL, FIRMWARE, ENERGY = 0, 10, 20, 100


@pytest.fixture
def feeder():
    return Unit({MODEL: 77, SERIAL: 1001, FIRMWARE: 3, **{ENERGY + n: 9000 for n in range(40)}})


@pytest.fixture
def config(feeder, serve, tmp_path):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles" / "feeder.yaml").write_text(PROFILE)
    other = Unit({**feeder.registers, SERIAL: 5005})
    return {"profiles": str(tmp_path / "profiles"), "history": False,
            **plant(serve({1: feeder, 2: other}).url, {"timeout": "300ms"},
                    meter={"model": "feeder"})}


def identity(serial_number, firmware="3", model="feeder"):
    return {"model": model, "firmware": firmware, "serial_number": serial_number}


def changes(bridge):
    return [(event["old"], event["new"]) for event in bridge.events("device_changed")]


def test_a_replacement_is_told_once_across_crashes(feeder, config, start_bridge):
    for starts, serial_number in enumerate([1001, 2002, 2002], 1):
        feeder.registers[SERIAL] = serial_number
        bridge = checked(start_bridge(config))
        bridge.wait_for_events("online", starts)
        assert changes(bridge) == [(identity("1001"), identity("2002"))][:starts - 1]
        bridge.kill()


@pytest.mark.parametrize("reply", [None, b"\x83\x02", b"\x03\x02\x00\x00", b"\x03\x02\x12\x34"],
                         ids=["silence", "refusal", "zero", "damage"])
def test_a_failed_read_of_the_serial_number_is_no_change(reply, feeder, config, start_bridge):
    bridge = start_bridge(config)
    bridge.wait_for_events("online", 1)
    bridge.stop()
    bad = [reply] * (2 if reply is None else 1)
    feeder.hook = lambda request, good: bad.pop() if bad and reads(SERIAL)(request) else good
    bridge = start_bridge(config)
    bridge.wait_for_events("online", 2)
    assert (bad, changes(bridge)) == ([], [])

    feeder.registers[FIRMWARE] = 4
    bridge.wait_for_events("device_changed", 1)
    assert changes(bridge) == [(identity("1001"), identity("1001", "4"))]


def test_an_edit_of_the_config_or_the_profile_is_no_change(config, start_bridge, tmp_path):
    bridge = start_bridge(config)
    bridge.wait_for_value("meter", "energy_1", 900)
    config["devices"]["meter"]["unit"] = 2
    bridge.reload(config)
    bridge.wait_for_events("online", 2)
    (tmp_path / "profiles" / "feeder.yaml").write_text(
        PROFILE.replace("scale: 0.1", "scale: 0.01").replace("address: 10}", "address: 20}"))
    bridge.reload(config)
    bridge.wait_for_events("online", 3)
    bridge.wait_for_value("meter", "energy_1", 90)
    assert {event["type"] for event in bridge.events()} == {"online"}


def test_a_wrong_model_is_told_once_and_so_is_its_end(serve, start_bridge):
    line = serve({1: Unit.of("dmg800")})
    config = plant(line.url, {"timeout": "300ms"}, meter={"model": "dmg800"})
    bridge = start_bridge(config)
    bridge.wait_for_events("online", 1)
    bridge.stop()

    line.units[1] = Unit.of("rgk800")
    bridge = start_bridge(config)
    bridge.wait_for_events("device_changed", 1)
    bridge.kill()
    bridge = start_bridge(config)
    line.units[1].requests.clear()
    wait_for(lambda: line.units[1].requests.count(b"\x11") > 5, "several probes")
    line.units[1] = Unit.of("dmg800")
    bridge.wait_for_events("online", 2)

    dmg, rgk = (identity(None, str(bytes.fromhex(conformance(model)["function_17_data"])[2]), model)
                for model in ("dmg800", "rgk800"))
    assert changes(bridge) == [(dmg, rgk), (rgk, dmg)]


def test_a_quick_swap_gives_two_events_to_each_destination(feeder, config, start_bridge, broker,
                                                           client):
    def destination(prefix, points):
        return {"url": broker.url, "prefix": prefix, "points": points}
    bridge = checked(start_bridge({**config, "destinations": {
        "some": destination("some", ["energy_7", "energy_8"]),
        "none": destination("none", ["serial_number"])}}))
    bridge.wait_for_value("meter", "energy_1", 900)
    feeder.registers.update({SERIAL: 2002, **{ENERGY + n: n + 1 for n in range(40)}})

    reset, = bridge.wait_for_events("counter_reset", 1)
    assert changes(bridge) == [(identity("1001"), identity("2002"))]
    assert [reset[key] for key in ("point", "old", "new", "unit")] == ["energy_3", 900, 0.3, "kWh"]
    assert len(reset["others"]) == 39
    bridge.wait_for_log("meter: the device has changed: serial number 1001 is now 2002")
    bridge.wait_for_log("meter: counter energy_3 fell from 900 kWh to 0.3 kWh, and 39 other")
    row, = csv.DictReader(io.StringIO(
        bridge.request("GET", "events?type=counter_reset&format=csv").text))
    assert [row[key] for key in ("point", "old", "new")] == ["energy_3", "900", "0.3"]

    feeder.silent = True
    for prefix in ("some", "none"):
        client.wait_for(f"{prefix}/plant/meter/event", lambda each: each.json["type"] == "offline")
    some, none = ([each.json for each in client.on(f"{prefix}/plant/meter/event")]
                  for prefix in ("some", "none"))
    assert [event["type"] for event in none] == ["online", "device_changed", "offline"]
    assert some[2] == {**reset, "point": "energy_7", "new": 0.7, "others": [
        {"point": "energy_8", "old": 900, "new": 0.8, "unit": "kWh"}]}


def test_a_phone_and_home_assistant_are_told(feeder, config, start_bridge, broker, client, keep):
    phone = keep(Receiver())
    bridge = start_bridge({
        **config, "mqtt": {"url": broker.url, "home_assistant": True},
        "destinations": {"phone": {"url": phone.url, "body": "{text}|{new}",
                                   "events": ["device_changed", "counter_reset"]}}})
    bridge.wait_for_value("meter", "energy_1", 900)
    feeder.registers.update({FIRMWARE: 4, ENERGY: 5})
    changed, reset = (post.text.split("|") for post in phone.wait_for_accepted(2))
    assert changed[0] == "the device has changed: firmware 3 is now 4"
    assert json.loads(changed[1]) == identity("1001", "4")
    assert reset == ["counter energy_1 fell from 900 kWh to 0.5 kWh", "0.5"]

    entity = client.wait_for("homeassistant/device/busbar_plant_meter_5/config").json[
        "components"]["event-change"]
    client.wait_for(entity["state_topic"], lambda each: each.json["type"] == "counter_reset")
    fired = [home_assistant.render(entity["value_template"], value_json=each.json)
             for each in client.on(entity["state_topic"])]
    assert [(each["event_type"], each["new"]) for each in map(json.loads, filter(None, fired))] == [
        ("device_changed", identity("1001", "4")), ("counter_reset", 0.5)]


@pytest.mark.parametrize("model, options, expected", [
    ("sdm630", "serial_number=777", {"serial_number": "777"}),
    ("abb_b23", "firmware=B2.0", {"firmware": "B2.0"}),
    ("dcrg8", "firmware=7", {"firmware": "7"}),
    ("sunspec", "serial_number=INV9,firmware=2.5", {"serial_number": "INV9", "firmware": "2.5"}),
])
def test_built_in_models_tell_who_they_are(model, options, expected, simulate, start_bridge):
    url = f"tcp://127.0.0.1:{free_port()}"
    first = simulate(model, url=url)
    bridge = start_bridge(plant(url, meter={"model": model}))
    bridge.wait_for_events("online", 1)
    first.stop()
    bridge.wait_for_status("meter", "offline")
    simulate(f"{model},{options}", url=url)
    event, = bridge.wait_for_events("device_changed", 1)
    assert event["new"] == {**event["old"], **expected} != event["old"]


@pytest.mark.parametrize("model", ["sdm630", "dmg800"])
def test_the_simulator_starts_its_counters_where_it_is_told(model, simulate, start_bridge):
    bridge = start_bridge(plant(simulate(f"{model},counters=12").url, meter={"model": model}))
    values = bridge.wait_for_value("meter", "active_energy_import")
    assert 12 <= values["active_energy_import"] < 50
