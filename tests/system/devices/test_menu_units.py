"""An RGK and an 8BGA that do no more than their manuals say, through the executable."""

import socket
import struct

import pytest

from peers.bridge import plant
from peers.unit import Unit
from peers.wait import PATIENCE, wait_for

WINDOW, POSITION, TEXT = 0x5003, 0x502F, 0x5031
REBOOT = bytes.fromhex("06 2F06 0000")


class Panel:
    """A unit with a log of `(second, text)`, oldest first, whose pointer wraps to `first`."""

    def __init__(self, model, entries=0):
        self.model, self.unit = model, Unit.of(model)
        self.unit.registers[0x220F] = self.unit.status = 0x04  # An RGK in auto mode, stopped
        self.unit.hook = self._answer
        self.code, self.first = ("E1100,", 0) if model == "rgk800" else ("", 1)
        self.log = [(second, "OLD") for second in range(entries)]
        self.on_reboot = lambda reply: None

    def _answer(self, request, reply):
        address = int.from_bytes(request[1:3], "big") if request[0] == 4 else None
        count = len(self.log)
        if address == POSITION:
            pointer = count if count <= 250 else count - 251 + self.first
            return bytes([4, 2, min(count, 250), pointer])
        if address == TEXT:
            second, text = self.log[-self.unit.registers[POSITION]]
            self.unit.registers[POSITION] += 1
            line = f"2026/03/14;15:{second // 60:02}:{second % 60:02};{self.code}{text}"
            return bytes([4, 86]) + line.encode().ljust(86)
        return self.on_reboot(reply) if request == REBOOT else reply


@pytest.fixture
def connect(serve, start_bridge):
    def start(panel, bus=None, log_every="off"):
        bridge = start_bridge(plant(
            serve({1: panel.unit}).url, {"timeout": "1s", **(bus or {})},
            panel={"model": panel.model, "access": "erase", "log_every": log_every}))
        bridge.wait_for_status("panel")
        return bridge
    return start


def logged(bridge):
    return [event.get("text", event["type"]) for event in bridge.events()
            if event["type"].startswith("log")]


def wait_for_mark(panel):
    """The first look ends with the second read of the position, and the next one has begun."""
    look = struct.pack(">BHH", 4, POSITION, 1)
    wait_for(lambda: panel.unit.requests.count(look) > 4, "the first look at the log")


@pytest.mark.parametrize("model", ["rgk800", "8bga"])
def test_no_parameter_value_reaches_a_reader(connect, model):
    panel = Panel(model)
    bridge = connect(panel)
    named = {"code": "P03.02", "type": "text16"}
    assert bridge.run("panel", "write_parameter", **named, value="sesame")["status"] == "done"
    backup = {"parameters": {"P03.02": {"type": "text16", "value": "sesame 2"}}}
    assert bridge.run("panel", "restore_parameters", backup=backup)["status"] == "done"
    kept = bytes([4, 16]) + b"sesame 3".ljust(16)
    panel.unit.hook = lambda request, reply: kept if request[:3] == b"\x04\x50\x03" else reply
    assert bridge.run("panel", "write_parameter", **named, value="sesame")["status"] == "unknown"

    events = bridge.events("command")
    assert events[0]["arguments"] == {**named, "value": "****"}
    shown = f"{events} {bridge.get('buses/line/trace')} {bridge.log}"
    assert "sesame" not in shown and b"sesame".hex(" ").upper() not in shown


def test_a_shared_line_neither_gives_nor_audits_a_parameter_value(connect):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    bridge = connect(Panel("rgk800"), {"share": {"listen": f"127.0.0.1:{port}", "write": True}})
    with socket.create_connection(("127.0.0.1", port), PATIENCE) as client:
        def ask(pdu):
            client.sendall(struct.pack(">HHHB", 1, 0, len(pdu) + 1, 1) + pdu)
            return client.recv(300)[7:]
        assert ask(struct.pack(">BHHBH", 16, WINDOW, 1, 2, 4711))[0] == 16
        assert ask(struct.pack(">BHH", 4, WINDOW, 1)) == bytes([0x84, 2])
        assert ask(struct.pack(">BHH", 4, 0x4FFF, 3))[0] == 4
    assert {event["arguments"]["pdu"] for event in bridge.events("command")} == {None}


@pytest.mark.parametrize("sign, status", [
    ("reply", "done"), ("silence", "done"), ("entry", "done"), ("none", "unknown")])
def test_a_restart_is_done_only_on_a_sign_from_the_unit(connect, sign, status):
    panel = Panel("rgk800", 3)

    def on_reboot(reply):
        panel.unit.silent = sign == "silence"
        if sign == "entry":
            panel.log.append((10, "REBOOT"))
        return reply if sign == "reply" else None

    panel.on_reboot = on_reboot
    bridge = connect(panel)
    job = bridge.post("panel", "reboot", {"Prefer": "respond-async"}).json()
    if sign == "silence":
        wait_for(lambda: bridge.get(f"jobs/{job['id']}").get("progress"), "the wait to begin")
        panel.unit.silent = False
    assert bridge.wait_for_job(job)["status"] == status
    assert panel.unit.writes == [REBOOT]


@pytest.mark.parametrize("news, status", [([], "unknown"), ([(10, "REBOOT")], "done")])
def test_a_link_that_fails_is_no_sign_of_a_restart(connect, news, status):
    panel = Panel("rgk800", 3)
    answer, no_path = panel.unit.hook, bytes([0x84, 0x0A])

    def on_reboot(reply):
        panel.unit.hook = lambda request, reply: no_path if request[0] == 4 else None

    panel.on_reboot = on_reboot
    bridge = connect(panel)
    job = bridge.post("panel", "reboot", {"Prefer": "respond-async"}).json()
    wait_for(lambda: bridge.get(f"jobs/{job['id']}").get("progress"), "the wait to begin")
    panel.log += news
    panel.unit.hook = answer
    assert bridge.wait_for_job(job)["status"] == status
    assert panel.unit.writes == [REBOOT]


@pytest.mark.parametrize("model", ["rgk800", "8bga"])
@pytest.mark.parametrize("entries", [249, 250])
def test_a_burst_across_the_wrap_neither_skips_nor_repeats_an_entry(connect, model, entries):
    """Two entries arrive after the first ten were read, and a third at each later request."""
    panel = Panel(model)
    answer, arrivals = panel.unit.hook, []

    def arrive_and_answer(request, reply):
        if int.from_bytes(request[1:3], "big") in (POSITION, TEXT) and arrivals:
            for _ in range(arrivals.pop(0)):
                panel.log.append((len(panel.log), f"ENTRY {len(panel.log)}"))
        return answer(request, reply)

    panel.unit.hook = arrive_and_answer
    bridge = connect(panel)
    for delay in range(12):
        panel.log = [(number, f"ENTRY {number}") for number in range(entries)]
        arrivals[:] = [0] * 14 + [2] + [0] * delay + [1]
        result = bridge.run("panel", "read_log", limit=14)["result"]
        assert [entry["text"] for entry in result["entries"]] == [
            f"ENTRY {entries - age}" for age in range(1, 15)], delay


@pytest.mark.parametrize("model", ["rgk800", "8bga"])
def test_another_language_replays_no_entry(connect, model):
    panel = Panel(model, 12)
    bridge = connect(panel, log_every="100ms")
    wait_for_mark(panel)
    panel.log = [(second, "VECCHIO") for second, _ in panel.log] + [(20, "NUOVO")]
    assert wait_for(lambda: logged(bridge), "the entry") == ["NUOVO"]


@pytest.mark.parametrize("news", [["OLD"], ["ONE", "TWO"]])
def test_entries_of_the_marked_second_survive_the_wrap_to_zero(connect, news):
    panel = Panel("rgk800", 250)
    bridge = connect(panel, log_every="100ms")
    wait_for_mark(panel)
    panel.log = panel.log + [(249, text) for text in news]
    assert wait_for(lambda: logged(bridge), "the entries") == news
