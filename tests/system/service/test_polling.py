"""Status, back-off, pace and reloads."""

import time

import pytest

from peers.bridge import plant
from peers.jobs import submit
from peers.preload import JumpingClock
from peers.pump import ALARMS, FLOW, LIMIT, LIVE, PRESSURE, START, STARTS, VALUES, Pump, pumps
from peers.unit import Hold, Unit, reads
from peers.wait import free_port, wait_for

NULLS = dict.fromkeys(VALUES)


def statuses(bridge, device):
    return [event["type"] for event in bridge.events(device=device)
            if event["type"] in ("online", "offline")]


def test_a_device_comes_online_with_its_values(serve, start_bridge, tmp_path):
    pump = Pump()
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, one={"name": "Well pump"}))
    bridge.wait_for_status("one")
    assert bridge.values("one") == VALUES
    assert bridge.get("devices/one")["name"] == "Well pump"

    assert pump.count(reads(STARTS)) == 0
    assert bridge.get("devices/one/groups/service")["values"] == {"starts": 7}
    assert bridge.request("GET", "devices/one/groups/nothing").status_code == 404
    assert bridge.values("one") == VALUES


def test_a_device_that_is_absent_at_the_start_is_found_later(serve, start_bridge, tmp_path):
    port, pump = free_port(), Pump()
    bridge = start_bridge(pumps(tmp_path, f"tcp://127.0.0.1:{port}", {"timeout": "200ms"}, one={}))
    bridge.wait_for_status("one", "offline")
    assert bridge.values("one") == NULLS
    assert str(port) in bridge.get("devices/one")["problem"]
    assert bridge.request("GET", "devices/one/groups/live").status_code == 503

    pump.silent = True
    serve({1: pump}, port=port)
    wait_for(lambda: len(pump.requests) >= 2, "two probes")
    assert bridge.log.count("one is offline") <= 2, "once for the link, once for the unit"

    pump.silent = False
    bridge.wait_for_value("one", "flow", 12.3)
    assert bridge.get("devices/one")["problem"] is None
    bridge.wait_for_events("online", 1)
    assert statuses(bridge, "one") == ["offline", "online"]


@pytest.mark.parametrize("scheme, reply", [("rtu", None), ("tcp", b"\x83\x0b")],
                         ids=["silence", "gateway exception"])
def test_only_the_dead_unit_goes_offline(serve, start_bridge, tmp_path, scheme, reply):
    alive, dying = Pump(), Pump()
    url = serve({1: alive, 2: dying}, scheme=scheme).url
    bridge = start_bridge(pumps(tmp_path, url, {"timeout": "500ms"}, alive={}, dying={}))
    bridge.wait_for_status("dying")

    asked = []
    dying.hook = lambda request, _: asked.append(time.monotonic()) or reply
    bridge.wait_for_status("dying", "offline")
    assert bridge.values("dying") == NULLS
    assert bridge.values("alive") == VALUES

    asked.clear()
    wait_for(lambda: len(asked) >= 2, "two probes")
    assert asked[1] - asked[0] >= 0.9, "one request a step, and the steps grow"
    assert statuses(bridge, "alive") == ["online"]
    assert statuses(bridge, "dying") == ["online", "offline"]


@pytest.mark.parametrize("reply", [b"\x03\x02\0\0", b"\x83\x08"],
                         ids=["too short", "memory error"])
def test_a_group_that_cannot_be_read_is_null_and_the_rest_go_on(serve, start_bridge, tmp_path,
                                                                reply):
    pump = Pump()
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, {"timeout": "500ms"}, one={}))
    bridge.wait_for_status("one")

    pump.hook = lambda request, answer: reply if reads(PRESSURE)(request) else answer
    wait_for(lambda: bridge.values("one")["flow"] is None, "null")
    assert bridge.values("one") == {**VALUES, **dict.fromkeys(LIVE)}

    pump.hook = lambda request, answer: answer
    bridge.wait_for_value("one", "pressure", 4.2)
    assert statuses(bridge, "one") == ["online"]
    assert bridge.log.count("'live' cannot be read") == 1


def test_another_model_is_reported_and_gives_no_value(serve, start_bridge):
    line = serve({1: Unit.of("dmg800")})
    meter = {"model": "dmg800", "access": "operate", "poll": {"live": "100ms"}}
    bridge = start_bridge(plant(line.url, {"timeout": "500ms"}, meter=meter))
    bridge.wait_for_status("meter")

    del line.units[1]
    bridge.wait_for_status("meter", "offline")
    impostor = line.units[1] = Unit.of("rgk800")
    wait_for(lambda: "rgk" in bridge.get("devices/meter")["problem"].lower(), lambda: bridge.log)
    assert set(bridge.values("meter").values()) == {None}
    assert bridge.run("meter", "reset_min_max")["error"]["code"] == "wrong_model"
    assert set(impostor.requests) == {b"\x11"}


def test_a_device_without_a_model_is_identified_each_time(serve, start_bridge):
    line = serve({1: Unit.of("dmg800"), 2: Pump()})
    bridge = start_bridge(plant(line.url, {"timeout": "500ms"},
                                some={"poll": {"live": "100ms"}}, strange={}))
    bridge.wait_for_value("some", "voltage_l1")
    assert bridge.get("devices/some")["model"] == "dmg800"
    bridge.wait_for_status("strange", "offline")
    assert "set `model`" in bridge.get("devices/strange")["problem"]
    assert bridge.post("strange", "start").status_code >= 500

    del line.units[1]
    bridge.wait_for_status("some", "offline")
    line.units[1] = Unit.of("rgk800")
    assert "voltage_l1" not in bridge.wait_for_value("some", "mains_voltage_l1")
    assert bridge.get("devices/some")["model"] == "rgk800"


def test_an_overloaded_line_is_shared_and_builds_no_backlog(serve, start_bridge, tmp_path):
    units = {number: Pump() for number in (1, 2, 3)}
    line = serve(units, scheme="rtu")
    line.deliver = lambda frame, send: (time.sleep(0.02), send(frame))
    devices = {f"pump{number}": {"poll": {"live": "20ms", "status": "20ms"}} for number in units}
    bridge = start_bridge(pumps(tmp_path, line.url, {"timeout": "5s"}, **devices))
    bridge.wait_for_log("bus line is overloaded")
    units[1].wait_for_polls(2)

    (report,) = bridge.get("buses")["buses"]
    assert report["overloaded"] and report["queued"] <= 6
    polls = [unit.count(reads(PRESSURE)) for unit in units.values()]
    assert min(polls) >= 2 and max(polls) - min(polls) <= 3
    assert units[1].count(reads(ALARMS)) > polls[0], "status goes first"


def test_polls_keep_their_pace_when_the_wall_clock_jumps(serve, start_bridge, tmp_path):
    pump, clock = Pump(), JumpingClock(tmp_path)
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, {"timeout": "5s"}, one={}),
                          env=clock.env)
    bridge.wait_for_status("one")

    def year():
        return int(bridge.get("devices/one/state")["time"][:4])

    now = year()
    for days, jumped in [(730, lambda: year() > now), (-730, lambda: year() < now)]:
        start, before = time.monotonic(), pump.count(reads(PRESSURE))
        clock.set(days)
        wait_for(jumped, f"a reading stamped {days} days away")
        pump.wait_for_polls(5)
        assert pump.count(reads(PRESSURE)) - before <= (time.monotonic() - start) / 0.1 + 3
    assert statuses(bridge, "one") == ["online"]


def test_a_reload_disturbs_only_what_changed(serve, start_bridge, tmp_path):
    units = {number: Pump() for number in (1, 2, 3, 4)}
    url, bus = serve(units, scheme="rtu").url, {"timeout": "5s"}
    bridge = start_bridge(pumps(tmp_path, url, bus, kept={}, changed={}, removed={}))
    bridge.wait_for_events("online", 3)
    assert bridge.post("changed", "start").status_code == 403

    after = {"kept": {}, "changed": {"access": "operate"}, "added": {"unit": 4}}
    bridge.reload(pumps(tmp_path, url, bus, **after))
    assert [device["id"] for device in bridge.get("devices")["devices"]] == list(after)
    assert bridge.run("changed", "start")["status"] == "done"
    bridge.wait_for_value("added", "flow", 12.3)
    asked = len(units[3].requests)
    units[1].wait_for_polls()
    assert len(units[3].requests) == asked
    assert statuses(bridge, "kept") == ["online"]

    # The port is locked, so the new bus can only open it once the old one has let go.
    bridge.reload(pumps(tmp_path, url, {"timeout": "6s"}, **after))
    units[1].registers[FLOW] = 456
    bridge.wait_for_value("kept", "flow", 45.6)
    assert bridge.events("offline") == []


def test_it_stops_while_a_unit_keeps_it_waiting(serve, start_bridge, keep, tmp_path):
    pump = Pump()
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, {"timeout": "60s"},
                                one={"access": "operate"}))
    hold = keep(Hold(pump, START.__eq__))
    job = submit(bridge, "one", "start")
    hold.wait()
    start = time.monotonic()
    assert bridge.stop() == 0
    assert time.monotonic() - start < 30, "it does not sit out the timeout"

    hold.release()
    bridge.start()
    assert bridge.get(f"jobs/{job['id']}")["status"] == "unknown"


def test_a_trend_holds_the_featured_numbers(serve, start_bridge, tmp_path):
    pump = Pump()
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, one={}))

    def limits():
        return bridge.get("devices/one/trend")["values"].get("limit", [])

    wait_for(limits, "a sample")
    pump.registers[LIMIT] = 60
    wait_for(lambda: limits()[-1] == 60, "the next sample")
    assert limits()[0] == 50
