"""The DMG's procedures through the executable. tests/adapters/cases has their frames."""

import csv
import io
import json
import os
import re
import struct
import subprocess
from datetime import datetime, timedelta

from peers.bridge import plant
from peers.process import ROOT
from peers.unit import Unit
from peers.wait import PATIENCE, wait_for


def start(start_bridge, url, model, **device):
    bridge = start_bridge(plant(url, meter={"model": model, **device}))
    bridge.wait_for_status("meter")
    return bridge


def table_of(bridge, job):
    assert job["status"] == "done", job
    answer = bridge.request("GET", f"jobs/{job['id']}/result", params={"format": "csv"})
    return list(csv.DictReader(io.StringIO(answer.text)))


def dmg900():
    unit = Unit.of("dmg800")
    unit.identity = bytes.fromhex("04 BE 06 00 01")
    unit.registers.update({0x21CF: 0, 0x21D0: 0})
    return unit


def test_a_datalog_becomes_a_spreadsheet(simulate, start_bridge):
    bridge = start(start_bridge, simulate("dmg800:1,records=1100,measures=4").url, "dmg800")

    job = bridge.run("meter", "read_datalog")

    rows = table_of(bridge, job)
    assert job["rows"] == len(rows) == 1100
    assert list(rows[0]) == ["device_time", "voltage_ll", "active_power", "power_factor",
                             "active_energy_import"]
    times = [datetime.fromisoformat(row["device_time"]) for row in rows]
    assert {later - earlier for earlier, later in zip(times, times[1:])} == {timedelta(minutes=15)}
    energies = [float(row["active_energy_import"]) for row in rows]
    assert energies == sorted(set(energies))


def test_a_date_alone_stands_for_its_whole_day(simulate, start_bridge):
    bridge = start(start_bridge, simulate("dmg800:1,records=300,measures=1").url, "dmg800")
    times = [row["device_time"] for row in table_of(bridge, bridge.run("meter", "read_datalog"))]
    day = times[150][:10]

    rows = table_of(bridge, bridge.run("meter", "read_datalog", **{"from": day, "to": day}))

    assert [row["device_time"] for row in rows] == [time for time in times if time.startswith(day)]
    assert len(rows) >= 23 * 4


def test_the_backup_lines_of_the_manual_work_for_another_model(simulate, start_bridge, tmp_path):
    url = simulate("dmg900:1", "dmg210:2").url
    bridge = start_bridge(plant(url, meter={"model": "dmg900", "access": "configure"},
                                small={"model": "dmg210", "access": "configure"}))
    page = (ROOT / "docs" / "parameters.md").read_text()

    def run_line(device, word):
        bridge.wait_for_status(device)
        line = re.search(rf"^.*{word}.*\$api.*|^.*\$api/{word}.*", page, re.MULTILINE)[0]
        api = f"{bridge.url}/api/v1/devices/{device}/commands"
        return subprocess.check_output(line, shell=True, cwd=tmp_path, timeout=PATIENCE,
                                       env={"PATH": os.environ["PATH"], "api": api})

    run_line("meter", "backup_parameters")
    backup = json.loads((tmp_path / "meter.json").read_text())
    assert backup.pop("model") == "dmg900"
    (tmp_path / "meter.json").write_text(json.dumps(backup))
    job = json.loads(run_line("small", "dry_run: true"))

    assert job["status"] == "done", job
    lacking = set(backup["parameters"]) - set(bridge.get("devices/small")["parameters"])
    assert len(lacking) > 100
    assert {job["result"]["skipped"][code] for code in lacking} == {"unsupported"}


def test_each_datalog_record_is_exactly_what_the_meter_holds(serve, start_bridge):
    # Seconds since 1990, then the four measures in their registers' own steps.
    records = [(0x287888AB, 23163, -12345, -9000, 16242),
               (0xFFFFFFFF, 0, 0, 0, 0),
               (0x287889D8, 40001, 0x7FFFFFFF, 10000, 0x7FFFFFFF),
               (0x28788D5C, 0, -0x80000000, -1, 1)]
    unit = Unit.of("dmg800")
    unit.registers[0x2F6F] = 0  # Powers count in steps of 0.01 W.
    unit.registers.update(enumerate([0, len(records), 0x0080, 0, 0, 0], 0x1BFF))
    unit.registers.update(enumerate([24, 25, 28, 42] + [0] * 28, 0x2161))
    unit.registers.update(enumerate([0, 2, 0, 0] + [0] * 28, 0x21A1))

    def serve_records(request, reply):
        if request[:10] != bytes.fromhex("17 0F7D 000A 303F 0002 04"):
            return reply
        number = int.from_bytes(request[10:], "big")
        return struct.pack(">BBI4i", 0x17, 20, *records[number - 1])
    unit.hook = serve_records
    bridge = start(start_bridge, serve({1: unit}).url, "dmg800")

    job = bridge.run("meter", "read_datalog")

    rows = table_of(bridge, job)
    assert list(rows[0]) == ["device_time", "voltage_ll", "active_power_max", "power_factor",
                             "active_energy_import"]
    assert [list(row.values()) for row in rows] == [
        ["2011-07-08T15:45:47", "231.63", "-123.45", "-0.9", "162.42"],
        ["2011-07-08T15:50:48", "400.01", "21474836.47", "1", "21474836.47"],
        ["2011-07-08T16:05:48", "0", "-21474836.48", "-0.0001", "0.01"]]
    assert job["result"]["blank_records"] == 1
    assert job["result"]["units"] == {"voltage_ll": "V", "active_power_max": "W",
                                      "power_factor": "", "active_energy_import": "kWh"}


def test_a_cancelled_download_keeps_its_records(simulate, start_bridge):
    url = simulate("dmg800:1,records=50000,measures=32").url
    # The gap keeps the download going for minutes, however fast the machine is.
    bridge = start_bridge(plant(url, bus={"gap": "10ms"}, meter={"model": "dmg800"}))
    bridge.wait_for_status("meter")
    job = bridge.post("meter", "read_datalog", headers={"Prefer": "respond-async"}).json()
    path = f"jobs/{job['id']}"
    wait_for(lambda: (bridge.get(path).get("progress") or {}).get("done", 0) > 10, "progress")
    assert bridge.get(path)["progress"]["total"] == 50000

    bridge.request("DELETE", path)

    job = bridge.wait_for_job(job)
    assert job["status"] == "cancelled"
    last = bridge.get(f"{path}/result", offset=job["rows"] - 1)["records"][0]
    assert len(last["values"]) == 32
    assert f"up to {last['device_time']} are kept" in job["error"]["message"]


def test_the_measures_that_were_set_up_outlive_the_bridge(simulate, start_bridge):
    url = simulate("dmg800:1,shows_measures=false").url
    bridge = start(start_bridge, url, "dmg800", access="erase")
    job = bridge.run("meter", "setup_datalog", measures=["frequency"], every="1h", confirm="meter")
    assert job["status"] == "done", job
    bridge.stop()

    bridge = start(start_bridge, url, "dmg800")

    [record] = table_of(bridge, bridge.run("meter", "read_datalog"))
    assert 49 < float(record["frequency"]) < 51


def test_each_quality_figure_comes_from_its_register(serve, start_bridge):
    unit = dmg900()
    # Each register holds its address as the manual prints it.
    unit.registers.update({address - 1: address for address in range(0x33E0, 0x3780)})
    bridge = start(start_bridge, serve({1: unit}).url, "dmg900")

    rows = table_of(bridge, bridge.run("meter", "read_quality_report"))

    figures = {(row["period"], row["week"], name): value
               for row in rows for name, value in row.items()}
    assert len(rows) == 3 + 54
    for place, address in {
            ("this_week", "", "voltage_high"): 0x33E0, ("this_week", "", "thd"): 0x33E2,
            ("this_month", "", "asymmetry"): 0x3763, ("this_month", "", "frequency_high"): 0x3764,
            ("this_year", "", "voltage_low"): 0x3771, ("this_year", "", "harmonics"): 0x3776,
            ("week", "1", "voltage_high"): 0x3400, ("week", "2", "voltage_low"): 0x3437,
            ("week", "54", "frequency_low"): 0x3543}.items():
        assert figures[place] == str(address), place
    assert figures["week", "1", "harmonics"] == ""
    for choice in ("3544H", "357AH"):
        job = bridge.run("meter", "read_quality_report", weekly_harmonics_at=choice)
        assert job["result"]["figures"][3]["harmonics"] == int(choice[:4], 16)


def test_waveforms_come_as_raw_words(serve, start_bridge):
    unit = dmg900()
    unit.registers[0x208F] = 0x0200
    unit.registers.update(dict.fromkeys(range(0xC1FF, 0xC1FF + 1960), 0))
    unit.registers.update(enumerate([0x2878, 0x89D8, *range(1000, 1194)], 0xC6E4 + 0x0200 - 1))
    bridge = start(start_bridge, serve({1: unit}).url, "dmg900")

    rows = table_of(bridge, bridge.run("meter", "read_waveforms"))

    assert {(row["waveform"], row["device_time"]) for row in rows} == {
        ("10", "2011-07-08T15:50:48")}
    assert [int(row["word"]) for row in rows] == list(range(1000, 1194))


def test_no_answer_shows_a_password(serve, start_bridge):
    bridge = start(start_bridge, serve({1: Unit.of("dmg800")}).url, "dmg800", access="configure")

    read = bridge.run("meter", "read_parameter", code="P03.02")
    backup = bridge.run("meter", "backup_parameters")
    write = bridge.run("meter", "write_parameter", code="P03.03", value=4711)

    assert [job["status"] for job in (read, backup, write)] == ["done"] * 3
    audit = [event["arguments"] for event in bridge.events("command")]
    shown = str([read["result"], backup["result"], write["result"], audit])
    assert "P03.02" in shown and "4711" not in shown and "4712" not in shown
    [sent] = [frame["hex"] for frame in bridge.get("buses/line/trace")["frames"]
              if frame["meaning"] == "write 1 holding register at 5103H"]
    assert not sent.endswith("12 67")


def test_a_datalogger_without_function_17_is_set_up(serve, start_bridge):
    unit = Unit(dict.fromkeys(range(0x1BFF, 0x1C05), 0), functions=(4, 6, 16))
    bridge = start(start_bridge, serve({1: unit}).url, "dmecd", access="erase")

    job = bridge.run("meter", "setup_datalog", measures=["counter_1"], every="1m", confirm="meter")

    assert job["status"] == "done", job
    assert unit.writes[-1] == bytes.fromhex("06 2F00 0001")
