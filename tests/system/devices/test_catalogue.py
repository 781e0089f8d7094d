"""Every built-in model, from the simulator through the bridge to Home Assistant."""

import json
import re

from peers import home_assistant
from peers.bridge import plant
from peers.process import ROOT, run_busbar
from peers.pump import ROOT as TOPICS

# What a working 230 V, 50 Hz circuit gives, by the name of the point.
RANGES = {r"voltage(_l\d|_ln)?": (200, 260), r"voltage_(l\d_l\d|ll)": (350, 450),
          "frequency": (49, 51), r"current(_l\d)?": (1, 1000), r"power_factor(_l\d)?": (0.5, 1),
          r"active_power(_l\d)?": (500, 500_000), "active_energy_import": (100, 10_000_000)}


def models_without_code():
    files = "".join(path.read_text() for path in ROOT.glob("adapters/devices/*/*.yaml"))
    return [each for each in json.loads(run_busbar("models", "--json").stdout)
            if re.search(rf"^(  {each['model']}:|model: {each['model']}$)", files, re.M)]


def check_values(model, values):
    for point, value in values.items():
        for pattern, (least, most) in RANGES.items():
            if re.fullmatch(pattern, point):
                assert value is not None and least <= value <= most, (model, point, value)


def test_each_model_runs_in_the_simulator_and_appears_in_home_assistant(
        simulate, start_bridge, broker, client):
    kinds = {each["model"]: each["kind"] for each in models_without_code()}
    assert len(kinds) >= 50
    buses, devices = {}, {}
    for model in kinds:  # A bus for each, so that their gaps do not add up.
        buses[model] = {"url": simulate(model).url}
        devices[model] = {"bus": model, "unit": 1, "model": model, "access": "configure"}
    start_bridge({**plant(""), "buses": buses, "devices": devices,
                  "mqtt": {"url": broker.url, "access": "configure"}})

    for model, kind in kinds.items():
        topic = f"homeassistant/device/busbar_plant_{model}_5/config"
        home_assistant.check(client.wait_for(topic))
        assert client.wait_for(f"{TOPICS}/{model}/status").text == "online", model
        shown = {}
        for key, entity in client.wait_for(topic).json["components"].items():
            if "/state/" in entity.get("state_topic", "") and entity["platform"] == "sensor":
                payload = client.wait_for(entity["state_topic"]).text
                shown[key] = home_assistant.state(entity, payload)
        assert any(value is not None for value in shown.values()), model
        if kind == "meter":
            assert "active_power" in shown, model
            # No source gives the energy registers of the DME D330.
            assert "active_energy_import" in shown or model == "dmed330", model
            check_values(model, shown)


def cleared(model, command, *options):
    described = json.loads(run_busbar("models", model, "--json", *options).stdout)
    return described["commands"][command].get("clears")


def test_a_reset_names_the_points_that_it_clears(tmp_path):
    assert cleared("rgk800", "reset_maintenance_2") == ["maintenance_2_hours"]
    assert cleared("dmg800", "reset_total_hours") == ["hour_meter", "hour_meter_partial"]
    assert cleared("dmg800", "reset_alarms") is None

    def write(clears):
        points = {name: {"address": at} for at, name in enumerate(["a_max", "b_max", "c"])}
        (tmp_path / "box.yaml").write_text(json.dumps({
            "model": "box", "defaults": {"table": "holding"},
            "groups": {"live": {"points": points}},
            "commands": {"wipe": {"address": 9, "value": 1, "clears": clears}}}))
    write(["b_max", "*_max"])
    assert cleared("box", "wipe", "--profiles", tmp_path) == ["b_max", "a_max"]
    write("*_min")
    refusal = run_busbar("models", "box", "--profiles", tmp_path, status=2)
    assert "no point matches '*_min'" in refusal.stderr
