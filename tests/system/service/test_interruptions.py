"""What becomes of a command that has yet to write when a stop, a reload or a delay comes."""

import os
import signal
import time

import pytest

from peers.bridge import plant
from peers.jobs import submit, wait_for_job_status
from peers.pump import FLOW, MODE, ROOT, START, STOP, Pump, pumps
from peers.unit import Hold, Unit, reads, write
from peers.wait import wait_for

PATIENT = {"timeout": "50s"}
PAST_THE_LIMIT = 10.5


@pytest.fixture
def pump():
    return Pump()


@pytest.fixture
def config(serve, tmp_path, pump):
    return pumps(tmp_path, serve({1: pump}).url, PATIENT, one={"access": "configure"})


@pytest.fixture
def waiting_start(start_bridge, config, pump, keep):
    """A `start` that has had its turn on the device, and waits for the line behind a poll."""
    bridge = start_bridge(config)
    bridge.wait_for_status("one")
    hold = keep(Hold(pump, reads(FLOW)))
    hold.wait()
    job = submit(bridge, "one", "start")
    wait_for_job_status(bridge, job, "running")
    return bridge, hold, job


def test_a_stop_takes_a_start_off_the_line(waiting_start, pump):
    bridge, hold, job = waiting_start
    stop = submit(bridge, "one", "stop")
    wait_for_job_status(bridge, stop, "running")
    hold.release()
    assert [bridge.wait_for_job(each)["status"] for each in (job, stop)] == ["cancelled", "done"]
    assert pump.writes == [STOP]


def test_a_reload_that_takes_the_access_away_takes_a_start_off_the_line(waiting_start, config,
                                                                        pump):
    bridge, hold, job = waiting_start
    config["devices"]["one"]["access"] = "read"
    bridge.reload(config)
    hold.release()
    assert bridge.wait_for_job(job)["status"] == "cancelled"
    pump.wait_for_polls()
    assert pump.writes == []


def test_a_shutdown_takes_a_start_off_the_line(waiting_start, pump):
    bridge, hold, job = waiting_start
    bridge.popen.terminate()
    bridge.wait_for_log("stopping")
    hold.release()
    assert bridge.stop() == 0
    bridge.start()
    assert bridge.get(f"jobs/{job['id']}")["status"] == "cancelled"
    assert pump.writes == []


def test_a_bad_config_changes_nothing(waiting_start, config, pump):
    bridge, hold, job = waiting_start
    config["devices"]["one"] = {"bus": "line", "unit": 1, "model": "pump", "acess": "read"}
    bridge.reload(config)
    bridge.wait_for_log(r"busbar.yaml:\d+: .*'access'.*keeping the old config")
    hold.release()
    assert bridge.wait_for_job(job)["status"] == "done"
    assert pump.writes == [START]


def test_the_audit_trail_names_who_cancelled(waiting_start):
    bridge, _, job = waiting_start
    bridge.request("DELETE", f"jobs/{job['id']}")
    assert "local" in bridge.wait_for_events("command", 2)[1]["error"]["message"]


@pytest.fixture
def genset(serve, start_bridge):
    """A stopped RGK800 in manual mode, which only commands talk to."""
    unit = Unit.of("rgk800")
    unit.registers[0x220F] = unit.status = 0x0002
    device = {"model": "rgk800", "access": "configure", "log_every": "off",
              "poll": {"live": "1h", "status": "1h", "energy": "1h"}}
    bridge = start_bridge(plant(serve({1: unit}).url, PATIENT, genset=device))
    bridge.wait_for_status("genset")
    return unit, bridge


def test_a_write_that_met_a_busy_unit_is_not_sent_again_after_a_stop(genset, keep):
    unit, bridge = genset
    test_mode, stop_key = write(0x2EFF, 3), write(0x2F09, 0x0080)
    busy = [b"\x86\x06"]
    unit.hook = lambda request, reply: busy.pop() if busy and request == test_mode else reply
    hold = keep(Hold(unit, test_mode.__eq__))
    job = submit(bridge, "genset", "set_mode", mode="test")
    hold.wait()
    stop = submit(bridge, "genset", "stop_engine")
    wait_for_job_status(bridge, stop, "running")
    hold.release()
    statuses = [bridge.wait_for_job(each)["status"] for each in (job, stop)]
    assert unit.writes == [test_mode, stop_key]
    assert statuses == ["cancelled", "done"]


def test_a_procedure_is_charged_for_a_read_that_stalls(genset, keep):
    unit, bridge = genset
    hold = keep(Hold(unit, lambda _: True))
    job = submit(bridge, "genset", "reboot")
    hold.wait()
    time.sleep(PAST_THE_LIMIT + 2)
    hold.release()
    job = bridge.wait_for_job(job)
    assert unit.writes == []
    assert job["error"]["code"] == "expired"


def test_what_came_over_mqtt_while_the_bridge_was_suspended_is_late(start_bridge, config, pump,
                                                                    broker, client):
    bridge = start_bridge({**config, "mqtt": {"url": broker.url}})
    client.wait_for(f"{ROOT}/one/status")
    bridge.signal(signal.SIGSTOP)
    os.waitpid(bridge.pid, os.WUNTRACED)
    client.publish(f"{ROOT}/one/command/start", {})
    time.sleep(PAST_THE_LIMIT)
    bridge.signal(signal.SIGCONT)
    job = client.wait_for(f"{ROOT}/one/result").json
    assert pump.writes == []
    assert job["error"]["code"] == "expired"

    def obeyed():
        client.publish(f"{ROOT}/one/command/set_mode", {"mode": "auto"})
        return pump.registers[MODE] == 1
    wait_for(obeyed, "a fresh command to act")
