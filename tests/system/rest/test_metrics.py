import subprocess

from peers.bridge import plant
from peers.raw_http import Pump


def scrape(bridge):
    """The samples by name and labels, once promtool has found no fault."""
    text = bridge.request("GET", "/metrics").text
    checked = subprocess.run(["promtool", "check", "metrics"], input=text, capture_output=True,
                             text=True)
    assert (checked.returncode, checked.stderr) == (0, "")
    samples = [line.rsplit(" ", 1) for line in text.splitlines() if not line.startswith("#")]
    assert len(dict(samples)) == len(samples)
    assert all(name.startswith("busbar_") for name, _ in samples)
    return dict(samples)


def test_values_come_from_memory_in_base_units(start_bridge, keep, tmp_path):
    pump = keep(Pump(tmp_path))
    pump.registers[3] = 0b10
    pump.config["devices"]["pump"]["poll"] = {"live": "1h"}
    bridge = start_bridge(pump.config)
    bridge.wait_for_value("pump", "voltage")
    requests = len(pump.requests)
    samples = scrape(bridge)
    assert len(pump.requests) == requests
    assert {
        'busbar_device_up{device="pump"}': "1",
        'busbar_voltage_volts{device="pump",point="voltage"}': "230.1",
        'busbar_active_energy_joules_total{device="pump",point="active_energy_import"}':
            "4444416000",
        r'busbar_point_value{device="pump",point="flow",unit="l/\"min\""}': "17",
        'busbar_point_on{device="pump",point="running"}': "1",
        'busbar_point_choice{device="pump",point="mode",choice="off"}': "1",
        'busbar_point_choice{device="pump",point="mode",choice="auto"}': "0",
        'busbar_point_item{device="pump",point="alarms",item="A02"}': "1",
        'busbar_bus_requests_total{bus="line"}': str(requests),
        'busbar_bus_latency_seconds_bucket{bus="line",le="+Inf"}': str(requests),
        "busbar_store_writable": "1",
        "busbar_clock_trusted": "1",
    }.items() <= samples.items()
    assert not any("spare" in name for name in samples)


def test_an_offline_device_has_no_values(start_bridge, keep, tmp_path):
    pump = keep(Pump(tmp_path))
    bridge = start_bridge(pump.config)
    bridge.wait_for_value("pump", "voltage")
    pump.stop()
    bridge.wait_for_status("pump", "offline")
    samples = scrape(bridge)
    assert samples['busbar_device_up{device="pump"}'] == "0"
    assert not any("point=" in name for name in samples)


def test_every_family_passes_promtool(start_bridge, simulate):
    models = ("dmg900", "rgk800", "8bga", "dcrj12", "micra_e")
    simulator = simulate(*(f"{model}:{unit}" for unit, model in enumerate(models, 1)))
    bridge = start_bridge(plant(simulator.url, **{model: {"model": model} for model in models}))
    for model in models:
        bridge.wait_for_status(model)
    bridge.wait_for_value("dmg900", "active_energy_import")
    samples = scrape(bridge)
    assert all(any(f'device="{model}",point=' in name for name in samples) for model in models)
