"""Real ports and sockets, against other people's Modbus stacks. Timing is tested in tests/bus."""

import fcntl
import grp
import os
import socket
import struct
import sys
import termios
import threading
from contextlib import suppress
from pathlib import Path

import pytest
import yaml

from peers.bridge import plant
from peers.cable import Cable, EchoingLine
from peers.process import BUSBAR, Process, run_busbar
from peers.pump import FLOW, START, VALUES, Pump, pumps
from peers.unit import reads
from peers.wait import free_port, wait_for

PYMODBUS = Path(__file__).parents[1] / "peers" / "pymodbus_server.py"
PATIENT = {"timeout": "10s"}

PROFILE = """
model: tables
groups:
  live:
    every: 100ms
    points:
      coil: {table: coil, address: 3, type: bool, write: operate}
      discrete_off: {table: discrete, address: 8, type: bool}
      discrete_on: {table: discrete, address: 9, type: bool}
      word: {table: holding, address: 17, type: u16, write: operate}
      pair: {table: holding, address: 18, type: u32, write: operate}
      input: {table: input, address: 258, type: u16}
      absent: {table: input, address: 900, type: u16}
"""


def descriptors_on(process, target):
    def leads_there(link):
        with suppress(OSError):
            return os.readlink(link).split()[0] == target
    return [link for link in Path(f"/proc/{process.pid}/fd").iterdir() if leads_there(link)]


def bus_of(bridge):
    return bridge.get("buses")["buses"][0]


@pytest.mark.parametrize("scheme", ["rtu", "ascii", "tcp", "rtu+tcp", "ascii+tcp"])
def test_pymodbus_is_read_and_written_in_every_framing(scheme, keep, start_bridge, tmp_path):
    if scheme.endswith("tcp"):
        place = free_port()
        url = f"{scheme}://localhost:{place}"
    else:
        cable = keep(Cable(tmp_path))
        place, url = cable.far, f"{scheme}://{cable.near}"
    keep(Process([sys.executable, PYMODBUS, scheme.split("+")[0], place])).wait_for_log("serving")
    (tmp_path / "tables.yaml").write_text(PROFILE)
    bus = {**PATIENT, "format": "7E1" if scheme == "ascii" else "8N1"}
    bridge = start_bridge({"profiles": str(tmp_path),
                           **plant(url, bus, unit={"model": "tables", "access": "operate"})})

    assert bridge.wait_for_value("unit", "input") == {
        "coil": True, "discrete_off": False, "discrete_on": True, "word": 17,
        "pair": 18 * 65536 + 19, "input": 258, "absent": None}
    for point, value in [("coil", False), ("word", 0x3A0A), ("pair", 70000)]:
        assert bridge.run("unit", f"set_{point}", value=value)["status"] == "done"
        bridge.wait_for_value("unit", point, value)
    assert {kind for kind, count in bus_of(bridge)["errors"].items() if count} == {"exception"}


def test_a_pulled_adapter_is_closed_and_found_again(keep, simulate, start_bridge, tmp_path):
    cable = keep(Cable(tmp_path))
    simulate("dmg800", url=f"rtu://{cable.far}")
    bridge = start_bridge(plant(f"rtu://{cable.near}", PATIENT,
                                meter={"model": "dmg800", "poll": {"live": "200ms"}}))
    bridge.wait_for_value("meter", "voltage_l1")
    port = os.path.realpath(cable.near)
    assert descriptors_on(bridge, port)

    cable.stop()
    wait_for(lambda: not descriptors_on(bridge, port), "the port to be closed")
    bridge.wait_for_status("meter", "offline")
    wait_for(lambda: "no such port" in bus_of(bridge)["problem"], "the cause")

    cable.start()
    bridge.wait_for_value("meter", "voltage_l1")
    assert bus_of(bridge)["connected"]
    assert bridge.log.count("bus line: cannot open") == 1


def test_a_port_is_set_up_and_locked(serve, start_bridge, tmp_path):
    url = serve({1: Pump()}, scheme="rtu").url
    bridge = start_bridge(pumps(tmp_path, url, {**PATIENT, "baud": 19200}, one={}))
    bridge.wait_for_status("one")
    descriptor = os.open(url.removeprefix("rtu://"), os.O_RDWR | os.O_NOCTTY)
    try:
        assert termios.tcgetattr(descriptor)[5] == termios.B19200
        with pytest.raises(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    finally:
        os.close(descriptor)
    assert "another program has it open" in run_busbar("read", url, status=1).stderr


def test_an_error_says_what_to_try(serve, tmp_path):
    (tmp_path / "file").touch()
    silent = serve({}, scheme="rtu").url
    for arguments, advice in [
        (["read", f"rtu://{tmp_path}/ttyUSB9"], "no such port; "),
        (["read", f"rtu://{tmp_path}/file"], "it is no serial port"),
        (["read", silent, "--timeout", "50ms"], "A and B are swapped"),
        (["read", f"tcp://127.0.0.1:{free_port()}"], "Modbus TCP uses 502"),
        (["scan", silent, "--rs485"], "no RS-485 mode"),
    ]:
        assert advice in run_busbar(*arguments, status=1).stderr


def test_a_forbidden_port_names_its_group(keep, tmp_path):
    port = tmp_path / "port"
    port.touch(0)
    as_a_user = ["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else []
    reader = keep(Process([*as_a_user, BUSBAR, "read", f"rtu://{port}"]))
    reader.wait_for_log(f"usermod -aG {grp.getgrgid(port.stat().st_gid).gr_name} ")
    reader.popen.wait()


def test_an_echo_is_noticed_and_never_taken_for_a_reply(keep, start_bridge, tmp_path):
    pump = Pump()
    pump.hook = lambda request, reply: None if request == START else reply
    line = keep(EchoingLine({1: pump}, scheme="rtu"))
    bridge = start_bridge(pumps(tmp_path, line.url, {"timeout": "1s"}, one={"access": "operate"}))
    assert bridge.wait_for_value("one", "flow") == VALUES
    assert "set `echo: true`" in bridge.log
    assert bridge.run("one", "start")["status"] == "unknown"
    assert pump.writes == [START]


@pytest.mark.parametrize("scheme", ["rtu", "tcp"])
def test_a_reply_in_single_bytes_needs_no_retry(scheme, serve, start_bridge, tmp_path):
    line = serve({1: Pump()}, scheme=scheme)
    line.deliver = lambda frame, send: [send(bytes([byte])) for byte in frame]
    bridge = start_bridge(pumps(tmp_path, line.url, PATIENT, one={}))
    assert bridge.wait_for_value("one", "flow") == VALUES
    assert not any(bus_of(bridge)["errors"].values())


class Gateway:
    """Passes Modbus TCP to one unit, and ends each connection once it has been idle for 30 ms."""

    def __init__(self, unit, reset):
        self.unit, self.reset = unit, reset
        self.closed = self.resets = 0
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"tcp://127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                with self.listener.accept()[0] as connection:
                    self._serve(connection)

    def _serve(self, connection):
        try:
            while frame := connection.recv(300):
                reply = self.unit.answer(frame[7:])
                connection.settimeout(reply and 0.03)
                if reply:
                    connection.send(frame[:4] + struct.pack(">HB", len(reply) + 1, 1) + reply)
        except TimeoutError:
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                                  struct.pack("ii", self.reset, 0))
            self.closed += 1
        except ConnectionResetError:
            self.resets += 1

    def stop(self):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()


@pytest.mark.parametrize("reset", [False, True], ids=["FIN", "RST"])
def test_a_gateway_may_close_idle_connections(reset, keep, start_bridge, tmp_path):
    pump = Pump()
    gateway = keep(Gateway(pump, reset))
    config = pumps(tmp_path, gateway.url, {**PATIENT, "retries": 0},
                   one={"access": "operate", "poll": {"live": "200ms", "status": "off"}})
    bridge = start_bridge(config)
    wait_for(lambda: gateway.closed >= 4, "idle connections to be closed")
    assert bridge.values("one")["flow"] == VALUES["flow"]
    assert not bridge.events("offline")
    assert bus_of(bridge)["connected"]

    config["devices"]["one"]["poll"]["live"] = "1h"
    before = pump.count(reads(FLOW))
    bridge.reload(config)
    bridge.wait_for_status("one")
    wait_for(lambda: pump.count(reads(FLOW)) > before and not sockets_to(gateway), "an idle line")
    assert bridge.run("one", "start")["status"] == "done"
    assert pump.writes == [START]


def sockets_to(gateway):
    """The established connections to the gateway's port."""
    peer = f"0100007F:{gateway.listener.getsockname()[1]:04X} 01 "
    return [row for row in Path("/proc/net/tcp").read_text().splitlines() if peer in row]


def test_an_unanswered_tcp_write_resets_its_connection(keep, start_bridge, tmp_path):
    pump = Pump()
    pump.hook = lambda request, reply: None if request == START else reply
    gateway = keep(Gateway(pump, reset=False))
    bridge = start_bridge(pumps(tmp_path, gateway.url, {"timeout": "1s"}, one={
        "access": "operate", "poll": {"live": "1h", "status": "off"}}))
    bridge.wait_for_value("one", "flow")
    wait_for(lambda: not sockets_to(gateway), "an idle line")
    assert bridge.run("one", "start")["status"] == "unknown"
    wait_for(lambda: gateway.resets == 1, "the reset")
    assert pump.writes == [START]


def test_busy_and_gateway_exceptions_are_no_refusals(serve, start_bridge, tmp_path):
    pump = Pump()
    bridge = start_bridge(pumps(tmp_path, serve({1: pump}).url, PATIENT, one={"access": "operate"}))
    for code, status, error in [(2, "failed", "refused"), (5, "unknown", "outcome_unknown"),
                                (6, "failed", "busy"), (0x0A, "failed", "offline"),
                                (0x0B, "unknown", "outcome_unknown")]:
        bridge.wait_for_status("one")
        before = len(pump.writes)
        pump.hook = lambda request, reply: bytes([0x86, code]) if request == START else reply
        job = bridge.run("one", "start")
        assert (job["status"], job["error"]["code"]) == (status, error)
        assert len(pump.writes) == before + 1

    busy = [b"\x83\x06"] * 2
    pump.hook = lambda _, reply: busy.pop() if busy and reply == b"\x03\x02\x00\x07" else reply
    bridge.wait_for_status("one")
    assert bridge.get("devices/one/groups/service")["values"] == {"starts": 7}
    assert not busy


@pytest.mark.parametrize("buses, line, cause", [
    ({"a": {"url": "/dev/ttyUSB0"}}, 4, "did you mean 'rtu:///dev/ttyUSB0'"),
    ({"a": {"url": "rtu:///dev/x", "baud": 9601}}, 5, "9601 is no baud rate"),
    ({"a": {"url": "rtu:///dev/x", "format": "7E1"}}, 5, "RTU needs 8 data bits"),
    ({"a": {"url": "tcp://x", "timeout": "0s"}}, 5, "between 1ms and"),
    ({"a": {"url": "rtu:///dev/x"}, "b": {"url": "ascii:///dev/./x"}}, 6, "'a' already uses"),
    ({"a": {"url": "tcp://x", "share": {"listen": "0.0.0.0:1502"}}}, 6, "needs 'allow'"),
    ({"a": {"url": "tcp://x", "share": {"listen": "[::]:1", "allow": "plc"}}}, 7, "no IP address"),
])
def test_a_bad_bus_is_refused_at_its_line(buses, line, cause, tmp_path):
    config = tmp_path / "busbar.yaml"
    config.write_text(yaml.safe_dump({"name": "plant", "buses": buses}, sort_keys=False))
    error = run_busbar("check", "-c", config, status=2).stderr
    assert f"{config}:{line}: " in error and cause in error
