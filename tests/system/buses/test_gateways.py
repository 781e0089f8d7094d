"""Gateways, converters and dongles, as they really are."""

import fcntl
import json
import os
import struct
import termios

import pytest
import yaml

from peers.bridge import plant
from peers.converter import DiallingLine, SerialGateway, UdpLine
from peers.process import run_busbar
from peers.pump import FLOW, LIVE, PRESSURE, START, Pump, pumps
from peers.unit import Unit, reads
from peers.wait import free_port, wait_for

OPERATE = {"access": "operate"}
TIOCGEXCL = 0x80045440


def learned(bridge):
    return bridge.get("buses")["buses"][0]["learned"]


@pytest.mark.parametrize("reports", [True, False], ids=["exception 0B", "silence"])
def test_commands_get_through_a_gateway_that_waits_for_a_dead_unit(
        reports, keep, start_bridge, tmp_path):
    pump = Pump()
    gateway = keep(SerialGateway({2: pump}, 1, reports))
    bridge = start_bridge(pumps(tmp_path, gateway.url, dead={}, pump=OPERATE))
    bridge.wait_for_status("pump")
    for count in range(1, 4):
        asked = len(gateway.units[1].requests)
        wait_for(lambda: len(gateway.units[1].requests) > asked, "a request to the dead unit")
        assert bridge.run("pump", "start")["status"] == "done"
        assert pump.writes == [START] * count
    assert 900 < learned(bridge)["gateway_timeout_ms"] < 1500
    assert bridge.events("offline", device="pump") == []


@pytest.mark.parametrize("reports", [True, False], ids=["exception 0B", "silence"])
def test_the_default_scan_finds_the_units_behind_such_a_gateway(reports, keep):
    gateway = keep(SerialGateway({2: Unit.of("dmg800"), 4: Unit.of("dcrj12")}, 1, reports))
    done = run_busbar("scan", gateway.url, "--units", "1-4")
    assert list(yaml.safe_load(done.stdout)["devices"]) == ["dmg800_2", "dcrj12_4"]
    assert "the gateway waits" in done.stderr


def test_the_config_of_a_scan_keeps_its_link_options(serve, tmp_path):
    line = serve({1: Unit.of("dmg800")})
    done = run_busbar("scan", line.url, "--units", "1", "--timeout", "1500ms", "--lenient",
                      "--connect-delay", "10ms")
    assert yaml.safe_load(done.stdout)["buses"]["line"] == {
        "url": line.url, "timeout": "1500ms", "connect_delay": "10ms", "lenient": True}
    (tmp_path / "busbar.yaml").write_text(done.stdout)
    run_busbar("check", tmp_path / "busbar.yaml")


def test_a_wrong_header_is_named_and_lenient_reads_the_device(serve, start_bridge, tmp_path):
    line = serve({1: Pump()})
    line.deliver = lambda frame, send: send(bytes([0, 0, 0, 0, 0, 6, 255]) + frame[7:])
    bridge = start_bridge(pumps(tmp_path, line.url, pump={}))
    bridge.wait_for_log("pump is offline: .*wrong transaction id 0.*`lenient: true`")
    assert "lenient" in run_busbar("scan", line.url, "--units", "1", status=1).stderr
    bridge.reload(pumps(tmp_path, line.url, {"lenient": True}, pump={}))
    assert LIVE.items() <= bridge.wait_for_value("pump", "flow").items()


@pytest.mark.parametrize("scheme", ["udp", "rtu+udp"])
def test_udp_carries_reads_and_commands(scheme, keep, start_bridge, tmp_path):
    pump = Pump()
    line = keep(UdpLine({1: pump}, scheme))
    line.deliver = lambda frame, send: (send(b""), send(frame), send(frame))
    bridge = start_bridge(pumps(tmp_path, line.url, pump=OPERATE))
    assert LIVE.items() <= bridge.wait_for_value("pump", "flow").items()
    assert bridge.run("pump", "start")["status"] == "done"
    assert pump.writes == [START]
    line.stop()
    bridge.wait_for_log("pump is offline: .*nothing listens on UDP port")


@pytest.mark.parametrize("scheme", ["tcp+listen", "rtu+listen"])
def test_a_converter_dials_in_and_comes_back(scheme, keep, start_bridge, tmp_path):
    port, pump = free_port(), Pump()
    config = pumps(tmp_path, f"{scheme}://127.0.0.1:{port}", pump=OPERATE, dead={})
    bridge = start_bridge(config)
    line = keep(DiallingLine({1: pump}, scheme, port))
    assert LIVE.items() <= bridge.wait_for_value("pump", "flow").items()
    bridge.wait_for_status("dead", "offline")
    assert bridge.run("pump", "start")["status"] == "done"
    assert (pump.writes, line.connections) == ([START], 1)

    line.stop()
    pump.registers[FLOW] = 5
    keep(DiallingLine({1: pump}, scheme, port))
    bridge.wait_for_value("pump", "flow", 0.5)
    config["buses"]["line"]["retries"] = 2
    pump.registers[FLOW] = 6
    bridge.reload(config)
    bridge.wait_for_value("pump", "flow", 0.6)


def test_only_one_allowed_converter_gets_a_bus(keep, start_bridge, tmp_path):
    port, stranger, own, second = free_port(), Pump(), Pump(), Pump()
    url = f"rtu+listen://127.0.0.1:{port}"
    bridge = start_bridge(pumps(tmp_path, url, {"allow": "127.0.0.2/31"}, pump={}))
    keep(DiallingLine({1: stranger}, "rtu+listen", port))
    bridge.wait_for_log("turned 127.0.0.1 away, which `allow` does not list")
    keep(DiallingLine({1: own}, "rtu+listen", port, source="127.0.0.2"))
    bridge.wait_for_status("pump")
    other = keep(DiallingLine({1: second}, "rtu+listen", port, source="127.0.0.3"))
    wait_for(lambda: other.connections > 2, "the second converter to be turned away")
    assert stranger.requests == second.requests == []


@pytest.mark.parametrize("bus, message", [
    ({"url": "rtu+listen://0.0.0.0:5020"}, "needs 'allow'"),
    ({"url": "rtu+listen://0.0.0.0:5020", "allow": ["converter"]}, "is no IP address"),
    ({"url": "tcp://127.0.0.1", "allow": ["10.0.0.1"]}, "'allow' is for a converter that dials"),
    ({"url": "tcp://127.0.0.1", "connect_delay": "2m"}, "between 0s and")])
def test_a_bad_link_key_is_explained(bus, message, tmp_path):
    (tmp_path / "busbar.yaml").write_text(yaml.safe_dump({"name": "a", "buses": {"line": bus}}))
    assert message in run_busbar("check", tmp_path / "busbar.yaml", status=2).stderr


def test_two_buses_on_one_gateway_are_named(serve, start_bridge):
    port = serve({}).port
    bridge = start_bridge({"buses": {"left": {"url": f"tcp://127.0.0.1:{port}"},
                                     "right": {"url": f"rtu+tcp://LOCALHOST:{port}"}}})
    warning = f"the buses 'left', 'right' all connect to 127.0.0.1:{port}"
    assert warning in bridge.log
    assert warning in run_busbar("check", bridge.config_file).stderr


def test_a_serial_port_is_exclusive_and_gets_its_settings_back(serve, start_bridge, tmp_path):
    pump = Pump()
    line = serve({1: pump}, scheme="rtu")
    port = os.open(line.url.removeprefix("rtu://"), os.O_RDWR | os.O_NOCTTY)

    def is_exclusive():
        return struct.unpack("i", fcntl.ioctl(port, TIOCGEXCL, bytes(4)))[0] == 1
    pump.hook = lambda _, reply: reply if termios.tcgetattr(port)[5] == termios.B9600 else None
    bridge = start_bridge(pumps(tmp_path, line.url, pump={}))
    bridge.wait_for_status("pump")
    assert is_exclusive() == (os.geteuid() == 0)  # Others could not open a pty after a crash.
    settings = termios.tcgetattr(port)
    settings[4:6] = [termios.B115200] * 2
    termios.tcsetattr(port, termios.TCSANOW, settings)
    bridge.wait_for_log("another program has changed the settings")
    pump.registers[FLOW] = 5
    bridge.wait_for_value("pump", "flow", 0.5)
    bridge.stop()
    assert not is_exclusive()
    os.close(port)


def test_a_register_that_is_ignored_shows_on_the_bus_and_comes_back(serve, start_bridge, tmp_path):
    pump = Pump()
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, {"timeout": "150ms"}, cellar={}))
    bridge.wait_for_status("cellar")
    pump.hook = lambda request, reply: None if reads(PRESSURE)(request) else reply
    bridge.wait_for_log("cellar: the device refuses or ignores these points.*: pressure\n")
    assert learned(bridge)["devices"] == [
        {"device": "cellar", "max_registers": None, "missing_points": ["pressure"]}]
    wait_for(lambda: bridge.values("cellar")["pressure"] is None)
    assert {**LIVE, "pressure": None}.items() <= bridge.values("cellar").items()
    pump.hook = lambda request, reply: reply
    bridge.wait_for_value("cellar", "pressure", 4.2)
    assert learned(bridge)["devices"] == []


def test_a_device_that_ignores_long_reads_gets_shorter_ones(serve, start_bridge):
    meter = Unit.of("dmg800")
    meter.hook = lambda request, reply: (
        None if request[0] in (3, 4) and request[4] > 40 else reply)
    bridge = start_bridge(plant(serve({1: meter}).url, {"timeout": "150ms"},
                                meter={"model": "dmg800"}))
    values = bridge.wait_for_value("meter", "voltage_l1")
    assert values["current_l3"] is not None
    assert "`max_registers`" in bridge.log
    limits, = learned(bridge)["devices"]
    assert 20 <= limits["max_registers"] <= 40 and limits["missing_points"] == []


@pytest.mark.parametrize("url, flaws, options", [
    ("tcp://127.0.0.1:0", "mac=true,short_exceptions=true,close=true,delay=5ms", []),
    ("udp://127.0.0.1:0", "transaction_id=0,unit_id=255,length=6", ["--lenient"]),
    ("rtu+tcp://127.0.0.1:0", "deaf=1500ms,connections=1", ["--connect-delay", "2s"]),
    ("ascii+tcp://127.0.0.1:0", "pause=700ms", []),
    ("rtu+listen://127.0.0.1:{port}", "mac=true", [])])
def test_the_simulator_imitates_flawed_converters(url, flaws, options, simulate):
    simulator = simulate("dcrj12", "--gateway", flaws, url=url.format(port=free_port()))
    arguments = ["read", simulator.url, "--group", "status", "--json"]
    assert json.loads(run_busbar(*arguments, *options).stdout)["device"] == "dcrj12"
    if options:
        run_busbar(*arguments, "--model", "dcrj12", status=1)


@pytest.mark.parametrize("flaws, unit, message", [
    ("timeout=100ms", 2, "exception 0B"), ("extra_register=true", 1, "too long")])
def test_the_simulator_imitates_failures(flaws, unit, message, simulate):
    url = simulate("dmg800", "--gateway", flaws).url
    assert message in run_busbar("read", url, "--unit", unit, "--raw", 1, status=1).stderr
