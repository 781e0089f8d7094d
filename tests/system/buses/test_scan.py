"""`busbar scan`."""

import json
import os
import signal
import termios
import threading
import time

import pytest
import yaml

from peers.cable import Cable, EchoingLine
from peers.process import BUSBAR, Process, run_busbar
from peers.unit import AnyId, Unit, with_crc
from peers.wait import wait_for

PATIENT = ("--timeout", "1s")


def models(done):
    return {found["unit"]: found["model"] for found in json.loads(done.stdout)}


def libmodbus_like():
    """Its type code is that of a DMG800 and of an RGK800."""
    unit = Unit({0: 0}, functions=(3, 4, 17))
    unit.identity = b"\x0a\xb4\xffLMB3.1.6"
    return unit


def test_it_tells_the_models_apart_by_reads_alone(serve):
    names = ["dmg800", "rgk800", "8bga", "dcrj12", "micra_e"]
    units = {number: Unit.of(name) for number, name in enumerate(names, 1)}
    units[6] = libmodbus_like()
    units[7] = Unit({0: 1})
    units[7].hook = lambda request, reply: None if request[0] == 17 else reply
    done = run_busbar("scan", serve(units, scheme="rtu").url, "--units", "1-8", "--json", *PATIENT)
    assert models(done) == {**dict(enumerate(names, 1)), 6: None, 7: None}
    assert not any(found["problem"] for found in json.loads(done.stdout))
    assert not any(unit.writes for unit in units.values())


def test_its_config_passes_check_and_names_an_echo(keep, tmp_path):
    line = keep(EchoingLine({1: Unit.of("dmg800"), 2: libmodbus_like()}, scheme="rtu"))
    done = run_busbar("scan", line.url, "--units", "1-3", *PATIENT)
    config = yaml.safe_load(done.stdout)
    assert config["buses"] == {
        "line": {"url": line.url, "baud": 9600, "format": "8N1", "echo": True, "timeout": "1s"}}
    assert config["devices"] == {"dmg800_1": {"bus": "line", "unit": 1, "model": "dmg800"}}
    assert "LMB3.1.6" in done.stdout
    (tmp_path / "busbar.yaml").write_text(done.stdout)
    run_busbar("check", "-c", tmp_path / "busbar.yaml")


def test_its_config_polls_no_faster_than_the_line_can_carry(serve, tmp_path):
    line = serve({number: Unit.of("dmg800") for number in (1, 2, 3)}, scheme="rtu")
    printed = run_busbar("scan", line.url, "--units", "1-3", *PATIENT).stdout
    # At 9600 baud a DMG800's `live` and `status` take over a quarter of each second.
    devices = yaml.safe_load(printed)["devices"].values()
    assert [device["poll"] for device in devices] == [{"live": "2s"}] * 3
    for period, is_tight in [("2s", False), ("1s", True)]:
        (tmp_path / "busbar.yaml").write_text(printed.replace("live: 2s", f"live: {period}"))
        plan = run_busbar("check", "-c", tmp_path / "busbar.yaml").stdout
        assert ("little time to reply" in plan) == is_tight


@pytest.mark.parametrize("together", [
    lambda frame: frame[:3] + bytes(byte ^ 0x55 for byte in frame[3:]),
    lambda frame: frame + frame,
    lambda frame: frame + with_crc(frame[:-3] + bytes([frame[-3] ^ 1])),
], ids=["collision", "the same twice", "one after the other"])
def test_two_units_on_one_id_are_named(together, serve):
    line = serve({1: Unit.of("dmg800"), 2: Unit.of("dcrj12")}, scheme="rtu+tcp")
    line.deliver = lambda frame, send: send(together(frame) if frame[0] == 1 else frame)
    done = run_busbar("scan", line.url, "--units", "1-2", "--timeout", "300ms")
    assert "unit 1: two units probably share this id" in done.stderr
    assert list(yaml.safe_load(done.stdout)["devices"]) == ["dcrj12_2"]


def test_other_baud_rates_are_tried_on_request(serve):
    unit = Unit.of("dmg800")
    line = serve({1: unit}, scheme="rtu")
    port = os.open(line.url.removeprefix("rtu://"), os.O_RDWR | os.O_NOCTTY)
    unit.hook = lambda _, reply: reply if termios.tcgetattr(port)[5] == termios.B38400 else None
    done = run_busbar("scan", line.url, "--units", "1", "--all", "--json", "--timeout", "300ms")
    os.close(port)
    assert [(found["model"], found["baud"]) for found in json.loads(done.stdout)] == [
        ("dmg800", 38400)]


def test_a_unit_that_answers_late_is_asked_again(serve):
    unit = Unit.of("dmg800")
    unit.hook = lambda _, reply: time.sleep(0.25) or reply
    done = run_busbar("scan", serve({1: unit}, scheme="rtu").url, "--units", "1-8")
    config = yaml.safe_load(done.stdout)
    assert list(config["devices"]) == ["dmg800_1"]
    assert config["buses"]["line"]["timeout"] == "1s"


def test_a_tcp_device_that_ignores_its_id_is_listed_once(serve):
    line = serve(AnyId(Unit.of("dmg800")))
    assert models(run_busbar("scan", line.url, "--units", "1-3", "--json", *PATIENT)) == {
        1: "dmg800"}


def test_it_warns_of_another_master_and_explains_silence(keep, tmp_path):
    cable = keep(Cable(tmp_path))
    far = os.open(cable.far, os.O_RDWR | os.O_NOCTTY)
    ended = threading.Event()

    def poll():
        while not ended.wait(0.2):
            os.write(far, bytes.fromhex("01 04 00 15 00 02 60 0F"))
    master = threading.Thread(target=poll)
    master.start()
    try:
        done = run_busbar("scan", f"rtu://{cable.near}", "--units", "9", "--json", status=1)
    finally:
        ended.set()
        master.join()
        os.close(far)
    assert "another master is sending requests" in done.stderr
    assert "A and B" in done.stderr
    assert models(done) == {}


def test_ctrl_c_keeps_what_was_found(serve, keep):
    line = serve({1: Unit.of("dmg800")})
    scan = keep(Process([BUSBAR, "scan", line.url, "--units", "1-247", *PATIENT]))
    scan.wait_for_log("unit 1: dmg800")
    scan.signal(signal.SIGINT)
    wait_for(lambda: scan.popen.poll() is not None, "the scan to end")
    assert scan.popen.returncode == 0
    assert "model: dmg800" in scan.log and "interrupted" in scan.log


@pytest.mark.parametrize("option, value", [
    ("--units", "0-3"), ("--units", "9-1"), ("--units", "a"), ("--baud", "fast"),
    ("--format", "7E1"), ("--framing", "tcp"), ("--timeout", "0s")])
def test_a_bad_option_is_refused_before_the_port_is_opened(option, value, tmp_path):
    run_busbar("scan", f"rtu://{tmp_path}/absent", option, value, status=2)
