"""The bridge with the simulator's troublesome devices."""

import pytest

from peers.bridge import plant
from peers.process import run_busbar
from peers.wait import wait_for

PROFILE = """
model: dongle
defaults: {table: holding}
groups:
  live:
    every: 50ms
    points:
      total: {address: 0, type: u32, scale: 0.1, counter: true}
      total_float: {address: 2, type: f32, counter: true}
      limit: {address: 4, type: bcd16, write: operate}
      relay: {table: coil, address: 0, write: operate, function: 15}
commands:
  plain_relay: {table: coil, address: 0, value: true}
"""


@pytest.fixture
def dongle(simulate, start_bridge, tmp_path):
    def start(options, **config):
        folder = tmp_path / "profiles"
        folder.mkdir()
        (folder / "dongle.yaml").write_text(PROFILE)
        url = simulate(f"dongle,{options}", "--profiles", folder).url
        bridge = start_bridge({**plant(url, dongle={"model": "dongle", "access": "operate"}),
                               "profiles": str(folder), **config})
        bridge.wait_for_status("dongle")
        return bridge
    return start


@pytest.mark.parametrize("options", ["spike_every=4", "dip_every=3"])
def test_no_false_total_reaches_the_broker(options, dongle, broker, client):
    bridge = dongle(options, mqtt={"url": f"mqtt://127.0.0.1:{broker.port}"})

    def states():
        return [each.json["values"] for each in client.on("busbar/plant/dongle/state/live")]
    wait_for(lambda: len(states()) >= 30, lambda: f"30 states:\n{bridge.log}")
    for point in ("total", "total_float"):
        totals = [state[point] for state in states() if state[point] is not None]
        assert len(totals) > 20 and totals == sorted(totals)
        assert 1000 <= totals[0] and totals[-1] < 1100


def test_a_late_write_to_a_coil_that_needs_function_15_is_done(dongle):
    bridge = dongle("write_function=15,write_delay=1s,silent_after_write=700ms")
    assert bridge.run("dongle", "plain_relay")["error"]["code"] == "refused"
    assert bridge.run("dongle", "set_relay", value=True)["result"] == {"value": True}


@pytest.mark.parametrize("option, cause", [
    ("write_delay=4", "such as 4s"),
    ("lacks_exception=4", "needs lacks=ADDRESS"),
    ("spike_evry=4", "spike_every"),
])
def test_a_wrong_option_is_refused(option, cause):
    assert cause in run_busbar("simulate", "tcp://127.0.0.1:0", f"dmg210,{option}", status=2).stderr
