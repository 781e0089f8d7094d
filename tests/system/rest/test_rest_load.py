"""Many clients at once: no waiting, slow or idle client takes what a command needs."""

import json
import resource
import select
import socket
import threading
from datetime import datetime, timedelta, timezone
from types import SimpleNamespace

import pytest

from peers.bridge import plant
from peers.raw_http import Pump, RawClient, head, make_certificate
from peers.unit import Unit, write
from peers.wait import PATIENCE, wait_for

START = "POST /api/v1/devices/pump/commands/start"
READS = ["events", "jobs/{job}", "jobs/{job}/result", "jobs/{job}/result?format=csv"]
MEGABYTE = 1 << 20


@pytest.fixture(autouse=True)
def enough_descriptors():
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


@pytest.fixture
def pump(keep, tmp_path):
    return keep(Pump(tmp_path))


@pytest.fixture
def start(start_bridge, pump):
    def started(http=None, **options):
        bridge = start_bridge({**pump.config, "http": http or {}}, **options)
        bridge.http.verify = (http or {}).get("tls", {}).get("certificate", True)
        bridge.wait_for_status("pump")
        bridge.http.close()  # A crowd would push this idle connection out.
        return bridge
    return started


def answered(clients):
    poller = select.poll()
    for client in clients:
        poller.register(client.socket, select.POLLIN)
    ready = {descriptor for descriptor, _ in poller.poll(0)}
    return [client for client in clients if client.socket.fileno() in ready]


@pytest.mark.parametrize("paths, count", [*(([path], 100) for path in [*READS[:3], "stream"]),
                                          ([*READS, "stream"], 1000)])
def test_a_stop_gets_past_readers_of_a_locked_database(start_bridge, serve, keep, paths, count):
    genset = Unit.of("rgk800")
    genset.registers[0x220F] = 0x0042  # Manual mode, running
    bridge = start_bridge(plant(serve({1: genset}).url, {"timeout": "2s"},
                                genset={"model": "rgk800", "access": "operate"}))
    bridge.wait_for_status("genset")
    job = bridge.run("genset", "stop_engine")["id"]
    genset.requests.clear()
    bridge.http.close()
    with bridge.locked_database():
        readers = [keep(RawClient(bridge, head(f"GET /api/v1/{path.format(job=job)}")))
                   for path in paths * (count // len(paths))]
        wait_for(lambda: count - len(answered(readers)) <= 256 + 16,
                 "the refusal of the readers that are above the limits")
        assert bridge.request("GET", "/healthz", timeout=3).status_code == 200
        assert bridge.request("GET", "devices/genset/state", timeout=3).status_code == 200
        expires = datetime.now(timezone.utc) + timedelta(seconds=3)
        stop = bridge.post("genset", "stop_engine", expires=expires.isoformat("T", "milliseconds"))
        assert genset.writes == [write(0x2F09, 0x0080)], stop.text
        for answer in (reader.begin_answer() for reader in readers):
            assert answer.status == 200 or (answer.status, json.load(answer)["code"]) == (
                503, "busy")
    wait_for(lambda: bridge.request("GET", "events").status_code == 200, "the store to recover")


def test_a_healthy_database_serves_100_readers_at_once(start_bridge, simulate, keep):
    bridge = start_bridge(plant(simulate("dmg900").url, meter={"model": "dmg900"}))
    bridge.wait_for_status("meter")
    job = bridge.run("meter", "read_log")
    assert job["rows"] > 0
    for path in READS:
        request = head(f"GET /api/v1/{path.format(job=job['id'])}")
        readers = [keep(RawClient(bridge, request)) for _ in range(100)]
        assert [reader.answer().status for reader in readers] == [200] * 100


def test_at_most_24_group_reads_wait(start, pump, keep):
    bridge = start()
    release = threading.Event()
    pump.hook = lambda request, reply: release.wait(PATIENCE) and reply
    readers = [keep(RawClient(bridge, head("GET /api/v1/devices/pump/groups/service")))
               for _ in range(30)]
    wait_for(lambda: len(answered(readers)) >= 6, "the refusals")
    release.set()
    assert sorted(reader.answer().status for reader in readers) == [200] * 24 + [503] * 6


def test_large_bodies_are_limited_and_a_small_command_still_runs(start, keep):
    bridge = start()
    unfinished = head(START, f"Content-Length: {MEGABYTE}") + b" " * 40_000
    clients = [keep(RawClient(bridge, unfinished)) for _ in range(65)]
    [refused] = wait_for(lambda: answered(clients), "the refusal")
    assert refused.answer().status == 503
    assert bridge.run("pump", "start")["status"] == "done"


def test_connections_leave_descriptors_for_the_database(start, pump, keep):
    bridge = start(prefix=["prlimit", "--nofile=256"])
    for _ in range(300):
        assert keep(RawClient(bridge, head("GET /healthz"))).answer().status == 200
    assert bridge.run("pump", "start")["status"] == "done"


def test_unfinished_tls_handshakes_make_room_and_time_out(start, keep, tmp_path):
    bridge = start({"tls": make_certificate(tmp_path)})
    plain = SimpleNamespace(port=bridge.port, config={"http": {}})
    record_of_512_bytes = b"\x16\x03\x01\x02\x00"
    crowd = [keep(RawClient(plain, record_of_512_bytes)) for _ in range(520)]
    assert bridge.run("pump", "start")["status"] == "done"

    def trickle_until_closed():
        return answered(crowd[-1:]) or crowd[-1].send(b"\x01")
    # The record stays incomplete, since fewer than 512 bytes are sent in this time.
    wait_for(trickle_until_closed, "the handshake's deadline", timeout=30)


def test_a_client_that_stops_reading_is_disconnected(start, keep):
    bridge = start()
    # The unread requests make the bridge's close a reset, which the client sees without reading.
    stalled = keep(RawClient(bridge, head("GET /openapi.json") * 200, receive_buffer=4096))
    wait_for(lambda: stalled.socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR), "the reset")
