"""Alarms and device logs become events, once each."""

from peers.bridge import plant
from peers.genset import genset
from peers.pump import ALARMS, Pump, pumps
from peers.unit import reads
from peers.wait import wait_for


def alarm_events(bridge):
    return [(event["type"], event["alarm"], event["name"])
            for event in bridge.events() if event["type"].startswith("alarm_")]


def test_alarms_are_raised_and_cleared_by_name(serve, start_bridge, broker, client, tmp_path):
    pump = Pump()
    pump.registers[ALARMS] = 0b0001
    config = pumps(tmp_path, serve({1: pump}).url, one={"alarms": {"A2": "Motor too hot"}})
    bridge = start_bridge({**config, "mqtt": {"url": broker.url}})
    bridge.wait_for_events("alarm_raised", 1)
    pump.registers[ALARMS] = 0b1010
    last = bridge.wait_for_events("alarm_raised", 3)[-1]
    assert alarm_events(bridge) == [
        ("alarm_raised", "A1", "Dry run"), ("alarm_cleared", "A1", "Dry run"),
        ("alarm_raised", "A2", "Motor too hot"), ("alarm_raised", "A4", None)]

    client.wait_for("busbar/plant/one/event", lambda message: message.json["id"] == last["id"])
    assert [message.json for message in client.on("busbar/plant/one/event")] == bridge.events()


def test_a_failed_read_clears_no_alarm(serve, start_bridge, tmp_path):
    pump = Pump()
    pump.registers[ALARMS] = 1
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, {"timeout": "300ms"}, one={}))
    bridge.wait_for_value("one", "alarms", ["A1"])

    pump.hook = lambda request, reply: b"\x83\x04" if reads(ALARMS)(request) else reply
    wait_for(lambda: bridge.values("one")["alarms"] is None, "null")
    pump.silent = True
    bridge.wait_for_status("one", "offline")
    pump.registers[ALARMS], pump.silent, pump.hook = 3, False, lambda request, reply: reply
    bridge.wait_for_events("alarm_raised", 2)
    assert [event[:2] for event in alarm_events(bridge)] == [
        ("alarm_raised", "A1"), ("alarm_raised", "A2")]


def test_a_restart_or_reload_tells_only_what_changed(serve, start_bridge, tmp_path):
    pump = Pump()
    pump.registers[ALARMS] = 0b011
    url = serve({1: pump}).url
    bridge = start_bridge(pumps(tmp_path, url, one={}))
    bridge.wait_for_events("alarm_raised", 2)

    bridge.kill()
    pump.registers[ALARMS] = 0b110
    bridge.start()
    bridge.wait_for_events("alarm_raised", 3)
    bridge.reload(pumps(tmp_path, url, {"timeout": "2s"}, one={}))
    bridge.wait_for_events("online", 3)
    pump.registers[ALARMS] = 0b100
    bridge.wait_for_events("alarm_cleared", 2)
    assert [event[:2] for event in alarm_events(bridge)] == [
        ("alarm_raised", "A1"), ("alarm_raised", "A2"), ("alarm_cleared", "A1"),
        ("alarm_raised", "A3"), ("alarm_cleared", "A2")]


def test_a_log_is_followed_across_its_wrap_a_crash_and_an_overrun(serve, start_bridge):
    unit = genset(248)
    device = {"model": "rgk800", "log_every": "100ms"}
    bridge = start_bridge(plant(serve({1: unit}).url, {"timeout": "5s"}, genset=device))

    def texts(count):
        return [event["text"] for event in bridge.wait_for_events("log", count)]

    bridge.wait_for_status("genset")
    unit.log("MAINS LOST", "ENGINE START", "LOAD ON")
    assert texts(3) == ["MAINS LOST", "ENGINE START", "LOAD ON"]
    first = bridge.events("log")[0]
    assert (first["device_time"], first["code"]) == ("2026-03-14T15:04:08", "E1100")

    bridge.kill()
    unit.log("MAINS BACK")
    bridge.start()
    assert texts(4)[3:] == ["MAINS BACK"]
    assert bridge.events("log_overrun") == []

    bridge.stop()
    unit.log(*(f"NEW {number}" for number in range(260)))
    bridge.start()
    assert texts(254)[4:] == [f"NEW {number}" for number in range(10, 260)]
    assert len(bridge.events("log_overrun")) == 1
