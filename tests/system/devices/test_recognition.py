"""Devices that stay silent on function 17."""

import json

import pytest

from peers.bridge import plant
from peers.process import run_busbar
from peers.unit import Unit
from peers.wait import wait_for

BUS = {"timeout": "200ms"}
GATEWAY_TIMEOUT = b"\x91\x0b"


def ignoring_17(unit, answer=None):
    unit.hook = lambda request, reply: answer if request[0] == 17 else reply
    return unit


@pytest.mark.parametrize("scheme, answer", [("rtu", None), ("tcp", GATEWAY_TIMEOUT)])
def test_scan_read_and_run_all_recognise_it(scheme, answer, serve, start_bridge):
    url = serve({1: ignoring_17(Unit.of("micra_e"), answer)}, scheme=scheme).url
    [found] = json.loads(run_busbar("scan", url, "--units", "1", "--json").stdout)
    assert found["model"] == "micra_e"
    state = json.loads(run_busbar("read", url, "--json", "--timeout", "200ms").stdout)
    assert state["device"] == "micra_e"
    bridge = start_bridge(plant(url, BUS, panel={}))
    bridge.wait_for_status("panel")
    assert bridge.get("devices/panel")["model"] == "micra_e"
    assert not bridge.events("offline")


def test_an_unknown_one_is_told_from_an_absent_one(serve, start_bridge):
    bridge = start_bridge(plant(serve({1: ignoring_17(Unit({}))}).url, BUS, other={}, absent={}))

    def problem(device):
        return wait_for(lambda: bridge.get(f"devices/{device}")["problem"], "a problem")
    assert "it answers reads, but not function 17); set `model`" in problem("other")
    assert "no answer from unit id 2" in problem("absent")


def test_a_device_that_missed_function_17_is_asked_again(serve):
    unit = Unit.of("dmg800")
    unit.hook = lambda _, reply: reply if any(sent[0] != 17 for sent in unit.requests) else None
    done = run_busbar("read", serve({1: unit}).url, "--json", "--timeout", "200ms")
    assert json.loads(done.stdout)["device"] == "dmg800"


def test_a_model_without_a_type_code_may_ignore_it(serve, start_bridge):
    unit = ignoring_17(Unit(dict.fromkeys(range(0x1BFF, 0x1C05), 0), functions=[4]))
    bridge = start_bridge(plant(serve({1: unit}).url, BUS, logger={"model": "dmecd"}))
    bridge.wait_for_status("logger")
    assert not bridge.events("offline")
