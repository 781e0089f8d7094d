"""Other Modbus clients on a shared bus: mbpoll and pymodbus."""

import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from pymodbus.client import ModbusTcpClient

from peers.bridge import plant
from peers.pump import FLOW, LIMIT, STARTS, Pump, pumps
from peers.unit import Unit, reads, write
from peers.wait import PATIENCE, accepts, wait_for

READ_STARTS = bytes.fromhex("0001 0000 0006 01 03 001E 0001")
STARTS_REPLY = bytes.fromhex("0001 0000 0005 01 03 02 0007")


def sharing(**options):
    return {"timeout": "1s", "share": {"listen": "127.0.0.1:0", **options}}


def share_port(bridge):
    return int(bridge.wait_for_log(r"is shared at tcp://127.0.0.1:(\d+)")[1])


def pymodbus(bridge):
    return closing(ModbusTcpClient("127.0.0.1", port=share_port(bridge), timeout=PATIENCE))


def mbpoll(bridge, address, *values):
    return subprocess.run(["mbpoll", "-p", str(share_port(bridge)), "-0", "-1", "-o", "10", "-r",
                           str(address), "127.0.0.1", *values], capture_output=True, text=True)


def connect(bridge, source="127.0.0.1"):
    return socket.create_connection(("127.0.0.1", share_port(bridge)), PATIENCE, (source, 0))


def is_served(connection):
    with suppress(ConnectionError):
        connection.send(READ_STARTS)
        return connection.recv(99) == STARTS_REPLY
    return False


@pytest.fixture
def pump():
    return Pump()


@pytest.fixture
def start(pump, serve, start_bridge, tmp_path):
    """The pump is unit 1; unit 2 is on the line and not in the config."""
    def start_with(access="erase", **share):
        url = serve({1: pump, 2: Unit({5: 55})}, scheme="rtu").url
        bridge = start_bridge(pumps(tmp_path, url, sharing(**share), one={"access": access}))
        bridge.wait_for_status("one")
        return bridge
    return start_with


def test_reads_pass_and_writes_do_not(start, pump):
    bridge = start()
    assert f"[{FLOW}]: \t123" in mbpoll(bridge, FLOW).stdout
    assert "Illegal function" in mbpoll(bridge, LIMIT, "9").stderr
    with pymodbus(bridge) as client:
        assert client.read_holding_registers(5, 1, slave=2).registers == [55]
        assert client.read_holding_registers(999, 1, slave=1).exception_code == 2
        assert client.read_holding_registers(0, 1, slave=3).exception_code == 0x0B
        assert client.read_holding_registers(0, 126, slave=1).exception_code == 3
        assert client.readwrite_registers(read_address=FLOW, read_count=1, write_address=LIMIT,
                                          write_registers=[1], unit=1).exception_code == 1
    assert not pump.writes


@pytest.mark.parametrize("access", ["configure", "erase"])
def test_a_write_needs_erase_and_is_audited(access, start, pump):
    bridge = start(access, write=True)
    allowed = access == "erase"
    assert (mbpoll(bridge, LIMIT, "9").returncode == 0) == allowed
    assert pump.writes == [write(LIMIT, 9)] * allowed
    record = bridge.wait_for_events("command", 1, device="one")[0]
    assert (record["channel"], record["caller"]) == ("share", "127.0.0.1")
    with pymodbus(bridge) as client:
        assert client.write_register(5, 1, slave=2).exception_code == 1


def test_a_password_register_is_not_revealed(serve, start_bridge):
    panel = Unit.of("micra_e")
    bridge = start_bridge(plant(serve({1: panel}).url, sharing(), panel={"model": "micra_e"}))
    bridge.wait_for_status("panel")
    with pymodbus(bridge) as client:
        assert client.read_holding_registers(0x3E, 1, slave=1).registers == [0xFFB2]
        assert client.read_holding_registers(0, 0x3E, slave=1).exception_code == 2


def test_clients_are_listed_and_limited(start):
    bridge = start(allow=["127.0.0.0/31"], max_clients=2)
    with connect(bridge, "127.0.0.2") as stranger:
        assert not is_served(stranger)
    assert "turned 127.0.0.2 away" in bridge.log
    with connect(bridge) as first, connect(bridge) as second:
        assert is_served(first) and is_served(second)
        with connect(bridge) as third:
            assert not is_served(third)
        first.send(b"GET / HTTP/1.1\r\n\r\n")
        assert first.recv(99) == b""
        with connect(bridge) as fourth:
            assert is_served(fourth)


def test_split_and_pipelined_requests_are_answered_in_order(start):
    with connect(start()) as connection:
        connection.send(READ_STARTS * 2 + READ_STARTS[:5])
        assert connection.recv(22, socket.MSG_PEEK)
        connection.send(READ_STARTS[5:])
        connection.shutdown(socket.SHUT_WR)
        assert connection.makefile("rb").read() == STARTS_REPLY * 3


def test_busy_clients_take_their_part_of_the_line_and_no_more(start, pump):
    bridge = start(max_load=25)
    pump.hook = lambda request, reply: time.sleep(0.05 * reads(STARTS)(request)) or reply

    def ask_five_times(_):
        with connect(bridge) as connection:
            return sum(is_served(connection) for _ in range(5))
    began, polls = time.monotonic(), pump.count(reads(FLOW))
    with ThreadPoolExecutor() as clients:
        served = sum(clients.map(ask_five_times, range(3)))
    saved_up = 1
    assert served > 7
    assert (served - 1) * 0.05 <= 0.25 * (time.monotonic() - began + saved_up)
    assert pump.count(reads(FLOW)) > polls


def test_a_reload_keeps_an_unchanged_share_and_closes_a_removed_one(start):
    bridge = start()
    with connect(bridge) as connection:
        bridge.reload(bridge.config)
        assert is_served(connection)
        del bridge.config["buses"]["line"]["share"]
        bridge.reload(bridge.config)
        assert not is_served(connection)
    wait_for(lambda: not accepts(share_port(bridge)), "the port to close")
