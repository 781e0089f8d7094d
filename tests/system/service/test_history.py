"""History and the energy report, as a client of the REST API sees them."""

import csv
import io
import re
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
import requests

from peers.bridge import plant
from peers.document import checked
from peers.preload import JumpingClock
from peers.process import BUSBAR, ROOT, Process, run_busbar
from peers.unit import Unit
from peers.wait import PATIENCE, wait_for

PROFILE = """
model: feeder
defaults: {table: holding}
featured: [voltage]
groups:
  live:
    every: 100ms
    points:
      voltage: {address: 1, scale: 0.1, unit: V}
      frequency: {address: 2, unit: Hz}
      active_power: {address: 3, unit: W}
      active_energy_import: {address: 4, scale: 0.1, unit: kWh, counter: true}
"""
VOLTAGE, ENERGY = 1, 4
ZONE = ZoneInfo("Asia/Kathmandu")


@pytest.fixture
def feeder():
    return Unit({VOLTAGE: 2301, 2: 50, 3: 4000, ENERGY: 10_000})


@pytest.fixture
def config(feeder, serve, tmp_path):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles" / "feeder.yaml").write_text(PROFILE)
    return {"profiles": str(tmp_path / "profiles"), "time_zone": ZONE.key,
            **plant(serve({1: feeder}).url, meter={"model": "feeder"})}


@pytest.fixture
def clock(tmp_path):
    """It shows noon in the plant's zone, so no test crosses midnight."""
    clock, now = JumpingClock(tmp_path), datetime.now(ZONE)
    clock.noon = now.replace(hour=12, minute=0, second=0, microsecond=0)
    clock.to_noon = round((clock.noon - now).total_seconds()) + 2
    clock.set(0, clock.to_noon)
    return clock


@pytest.fixture
def bridge(start_bridge, config, clock):
    bridge = checked(start_bridge(config, env=clock.env))
    bridge.wait_for_value("meter", "active_energy_import")
    return bridge


def use(bridge, feeder, kilowatt_hours):
    feeder.registers[ENERGY] += round(kilowatt_hours * 10)
    bridge.wait_for_value("meter", "active_energy_import", feeder.registers[ENERGY] / 10)


def imports(bridge, clock):
    rows = bridge.get("energy", **{"from": clock.noon.date()})["rows"]
    return [row["active_energy_import"] for row in rows]


def test_a_restart_loses_no_reading_and_no_energy(bridge, feeder, clock):
    feeder.registers[VOLTAGE] = 2400
    use(bridge, feeder, 1.5)
    bridge.stop()
    feeder.registers[ENERGY] += 10
    bridge.start()
    use(bridge, feeder, 0)

    [day] = bridge.get("devices/meter/history", step="1d")["rows"]
    midnight = clock.noon - timedelta(hours=12)
    assert datetime.fromisoformat(day["time"]) == midnight
    voltage = day["values"].pop("voltage")
    assert (voltage["min"], voltage["max"]) == (230.1, 240) and 230.1 < voltage["mean"] < 240
    assert day["values"] == {"active_power": {"min": 4000, "mean": 4000, "max": 4000},
                             "active_energy_import": {"last": 1002.5}}
    row = bridge.get("energy")["rows"][0]
    times = [datetime.fromisoformat(row.pop(name)) for name in ("from", "to", "peak_time")]
    assert times == [midnight, midnight + timedelta(days=1), clock.noon]
    assert row == {"device": "meter", "active_energy_import": 2.5, "active_energy_export": None,
                   "peak_power": 4000, "complete": False}


def test_the_csv_suits_an_english_and_a_german_spreadsheet(bridge, feeder, clock):
    use(bridge, feeder, 1.5)
    today, tomorrow = clock.noon.date(), clock.noon.date() + timedelta(days=1)

    def table(path, delimiter, **query):
        content = bridge.request("GET", path, params={"format": "csv", **query}).content
        return list(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=delimiter))
    for dialect, delimiter, used in [("comma", ",", "1.5"), ("semicolon", ";", "1,5")]:
        assert table("energy", delimiter, dialect=dialect) == [
            ["device", "from", "to", "active_energy_import", "active_energy_export", "peak_power",
             "peak_time", "complete"],
            ["meter", f"{today} 00:00:00", f"{tomorrow} 00:00:00", used, "", "4000",
             f"{today} 12:00:00", "false"]]
    assert table("devices/meter/history", ";", dialect="semicolon", step="1h",
                 points="voltage,active_energy_import") == [
        ["time", "local_time", "voltage_min", "voltage_mean", "voltage_max",
         "active_energy_import_last"],
        [f"{today}T06:15:00.000Z", f"{today} 12:00:00", "230,1", "230,1", "230,1", "1001,5"]]
    assert table("energy", ",", units="true")[0][3:6] == [
        "active_energy_import (kWh)", "active_energy_export (kWh)", "peak_power (W)"]
    assert table("devices/meter/history", ",", units="true",
                 points="voltage,active_energy_import")[0] == [
        "time", "local_time", "voltage_min (V)", "voltage_mean (V)", "voltage_max (V)",
        "active_energy_import_last (kWh)"]


def test_a_reload_changes_the_kept_points_and_the_past_stays(bridge, config):
    def means(**query):
        rows = bridge.get("devices/meter/history", step="1h", **query)["rows"]
        return {name: each.get("mean") for row in rows for name, each in row["values"].items()}
    always = ["active_power", "active_energy_import"]
    assert bridge.get("devices/meter")["history"] == ["voltage", *always]

    bridge.reload({**config, "history": {"points": ["freq*"]}})
    assert bridge.get("devices/meter")["history"] == ["frequency", *always]
    wait_for(lambda: means().get("frequency") == 50, "the frequency in history")
    assert "voltage" not in means()
    assert means(points="voltage") == {"voltage": 230.1}
    assert set(bridge.get("devices/meter/trend")["values"]["voltage"]) <= {230.1, None}

    bridge.reload({**config, "history": {"points": ["frequncy"]}})
    assert "did you mean 'frequency'" in bridge.log
    bridge.reload({**config, "history": False})
    assert bridge.get("devices/meter")["history"] == []


def test_a_bad_request_says_what_would_do(bridge):
    for path, status, words in [
            ("devices/meter/history?points=voltag", 404, "did you mean 'voltage'"),
            ("devices/meter/history?points=frequency", 422, "the key 'history.points'"),
            ("devices/meter/history?step=5m", 400, "1m, 15m, 1h or 1d"),
            ("devices/meter/history?from=2025-01-01&to=2025-12-31&step=1m", 413, "step=1h"),
            ("devices/meter/history?from=yesterday", 400, "a date or a time"),
            ("energy?devices=meter,other", 404, "no device 'other'"),
            ("energy?step=week", 400, "day or month")]:
        answer = bridge.request("GET", path)
        assert (answer.status_code, words in answer.json()["detail"]) == (status, True), answer.text


def test_a_clock_that_jumps_and_returns_counts_energy_once(bridge, feeder, clock):
    for days in (0, 1, 500, 1):
        clock.set(days, clock.to_noon)
        bridge.get("energy")
        use(bridge, feeder, 1)
    assert imports(bridge, clock) == [1, 3]


def test_a_reload_turns_history_off_and_changes_the_zone(bridge, feeder, config, clock):
    use(bridge, feeder, 1)
    bridge.reload({**config, "history": False})
    for path in ("energy", "devices/meter/history"):
        answer = bridge.request("GET", path)
        assert answer.status_code == 409 and "history is turned off" in answer.json()["detail"]
    assert bridge.get("devices/meter/trend")["values"] == {"voltage": [230.1]}
    bridge.reload({**config, "history": {"keep": "30d", "size": "1MB"}, "time_zone": "UTC"})
    [row] = bridge.get("energy")["rows"]
    assert (row["from"], row["active_energy_import"]) == (f"{clock.noon.date()}T00:00:00.000Z", 1)


def test_a_locked_or_damaged_file_stops_no_poll(bridge, feeder, clock):
    bridge.get("energy")
    with closing(sqlite3.connect(bridge.data_dir / "history.db", timeout=PATIENCE)) as other:
        other.execute("BEGIN EXCLUSIVE")
        clock.set(0, clock.to_noon + 180)
        wait_for(lambda: "busbar_history_writable 0" in bridge.request("GET", "/metrics").text)
        use(bridge, feeder, 1)
        assert imports(bridge, clock) == [1]
        assert bridge.request("GET", "/readyz").status_code == 200
    bridge.stop()
    (bridge.data_dir / "history.db").write_bytes(b"x" * 5000)
    bridge.start()
    use(bridge, feeder, 0)
    use(bridge, feeder, 2)
    assert imports(bridge, clock) == [2]
    assert len(list(bridge.data_dir.glob("history.db.damaged-*Z"))) == 1


@pytest.mark.parametrize("section, words", [
    ("{keep: 0s}", "at least 1m"), ("{size: 1KB}", "at least 16KB"), ("maybe", "true or false"),
    ("{retention: 7d}", "write 'keep'")])
def test_a_mistake_in_the_section_is_named(tmp_path, section, words):
    (tmp_path / "busbar.yaml").write_text(f"name: plant\nhistory: {section}\n")
    assert words in run_busbar("check", "-c", tmp_path / "busbar.yaml", status=2).stderr


def test_the_guide_works_on_the_demo_whose_past_leads_up_to_its_counters(keep):
    demo = keep(Process([BUSBAR, "demo", "--port", "0", "--no-mqtt", "--history-days", "3"]))
    url = demo.wait_for_log(r"Open (\S+)/ in a browser")[1]
    wait_for(lambda: demo.log.count(" is online") == 5, lambda: demo.log)

    def get(path):
        with requests.Session() as session:
            session.trust_env = False
            answer = session.get(url + path, timeout=PATIENCE)
        assert answer.status_code == 200, answer.text
        return answer
    guide = (ROOT / "docs" / "guides" / "history.md").read_text()
    report, hours, table = map(get, re.findall(r"curl .*127\.0\.0\.1:8080([^']*)'", guide))
    assert report.json()["rows"][-1]["complete"] and len(hours.json()["rows"]) == 25
    assert "workshop_meter;" in table.text

    since = (datetime.now(timezone.utc) - timedelta(days=5)).date()
    counter = [row["values"]["active_energy_import"]["last"] for row in get(
        f"/api/v1/devices/main_meter/history?from={since}&step=15m"
    ).json(parse_float=Decimal)["rows"]]
    rises = [later - earlier for earlier, later in zip(counter, counter[1:])]
    assert len(rises) >= 3 * 96 and 0 <= min(rises) and max(rises) < 50
