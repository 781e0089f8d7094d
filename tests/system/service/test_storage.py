"""The executable with a database that is locked, full or damaged."""

import re
import sqlite3
import stat
import subprocess
from contextlib import closing

import pytest

from peers import process
from peers.process import run_busbar
from peers.pump import ALARMS, PRESSURE, ROOT, STOP
from peers.relay import Relay
from peers.wait import wait_for

PUMP = f"{ROOT}/pump"
MANUAL = process.ROOT / "docs"


@pytest.fixture
def bridge(start_bridge, broker, client, pump):
    started = start_bridge(pump.config(broker.url))
    client.wait_for(f"{PUMP}/event")
    return started


def send_bad_commands(client, count):
    for number in range(count):
        client.paho.publish(f"{PUMP}/command/strat", f'{{"id": {number}}}')


def test_a_stop_gets_past_refusals_that_wait_for_the_disk(bridge, client, pump):
    with bridge.locked_database():
        send_bad_commands(client, 2200)
        client.publish(f"{PUMP}/command/stop", {})
        job = client.wait_for(f"{PUMP}/result", lambda m: m.json["command"] == "stop").json
    assert (job["status"], pump.writes) == ("done", [STOP])


def test_a_shutdown_does_not_wait_out_a_lock_for_each_request(bridge, client, pump):
    with bridge.locked_database():
        send_bad_commands(client, 100)
        pump.wait_for_polls()
        assert bridge.stop() == 0


def test_events_outlast_a_lock(bridge, client, pump):
    with bridge.locked_database():
        pump.registers[ALARMS] = 1
        bridge.wait_for_log("the store failed")
        assert len(client.on(f"{PUMP}/event")) == 1
    client.wait_for(f"{PUMP}/event", lambda message: message.json["type"] == "alarm_raised")


def test_other_users_cannot_read_the_results(bridge):
    assert [path.name for path in bridge.data_dir.iterdir()
            if path.stat().st_mode & stat.S_IROTH] == []


def test_a_full_spool_drops_and_counts_its_oldest_states_and_no_event(start_bridge, keep, broker,
                                                                      client, pump):
    relay = keep(Relay(broker.port))
    relay.cut()
    pump.registers[ALARMS] = 1
    config = pump.config(relay.url, {"pump": {"poll": {"live": "0s"}}})
    bridge = start_bridge({**config, "store": {"spool": "64KB"}})
    (raised,) = bridge.wait_for_events("alarm_raised", 1)
    first_time = bridge.get("devices/pump/state")["time"]

    def dropped():
        metrics = bridge.request("GET", "/metrics").text
        return int(re.search(r"^busbar_dropped_states_total (\d+)", metrics, re.M)[1])

    pump.registers[PRESSURE] = 50
    old_states = pump.count(lambda _: True)
    wait_for(lambda: dropped() > old_states, "the first states to be dropped")
    relay.mend()
    assert client.wait_for(f"{PUMP}/backlog/live").json["time"] > first_time
    client.wait_for(f"{PUMP}/event", lambda message: message.json == raised)


def test_the_manuals_backup_line_gives_a_whole_copy_while_events_are_written(bridge, client,
                                                                             tmp_path):
    [line] = re.findall(r"^sqlite3 .*VACUUM.*$", (MANUAL / "storage.md").read_text(), re.M)
    for number in range(10):
        known = len(bridge.events())
        for _ in range(5):
            client.paho.publish(f"{PUMP}/command/start", "{}")
        folder = tmp_path / f"backup{number}"
        folder.mkdir()
        subprocess.run(line.replace("/var/lib/busbar", str(bridge.data_dir)), shell=True,
                       cwd=folder, check=True)
        with closing(sqlite3.connect(folder / "backup.db")) as copy:
            assert copy.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            assert copy.execute("SELECT count(*) FROM events").fetchone()[0] >= known


def test_a_deleted_database_is_replaced_and_the_folder_stays_locked(bridge, client, pump):
    for path in bridge.data_dir.iterdir():
        path.unlink()
    second = run_busbar("run", "-c", bridge.config_file, status=1)
    assert "another Busbar is using" in second.stderr
    pump.registers[ALARMS] = 1
    client.wait_for(f"{PUMP}/event", lambda message: message.json["type"] == "alarm_raised")
    bridge.kill()
    bridge.start()
    assert [event["alarm"] for event in bridge.events("alarm_raised")] == ["A1"]
