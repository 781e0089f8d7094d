"""The lists of jobs and events, with their filters and CSV."""

import csv
import io
import sqlite3
from contextlib import closing
from datetime import datetime

from peers.bridge import plant
from peers.document import checked
from peers.pump import ALARMS, START, pumps
from peers.unit import Hold


def test_jobs_are_listed_newest_first_with_their_callers(start_bridge, keep, pump, tmp_path):
    bridge = start_bridge(pumps(tmp_path, pump.line.url, {"timeout": "60s"},
                                one={"access": "operate"}, two={"access": "operate"}))
    first = checked(bridge).run("one", "set_mode", mode="auto")
    bridge.run("two", "stop")
    bridge.stop()
    bridge.start()
    hold = keep(Hold(pump, lambda request: request == START))
    bridge.post("one", "start", {"Prefer": "respond-async"})
    hold.wait()

    def listed(**query):
        return [(job["command"], job["status"]) for job in bridge.get("jobs", **query)["jobs"]]
    assert listed() == [("start", "running"), ("stop", "done"), ("set_mode", "done")]
    assert listed(device="one", limit=1) == [("start", "running")]
    assert listed(device="two") == [("stop", "done")]
    assert bridge.get("jobs", command="set_mode")["jobs"] == [
        {**first, "caller": "local", "channel": "rest", "arguments": {"mode": "auto"}}]
    for job in bridge.get("jobs")["jobs"]:
        assert bridge.get(f"jobs/{job['id']}") == job


def test_the_list_of_jobs_has_no_rows_and_no_passwords(start_bridge, simulate):
    tokens = {"owner": {"secret": "o" * 32, "access": "configure"}, "guest": {"secret": "g" * 32}}
    config = plant(simulate("rgk800:1").url, genset={"model": "rgk800", "access": "configure"})
    bridge = start_bridge({**config, "http": {"tokens": tokens}}, token="o" * 32)
    assert bridge.run("genset", "read_log", limit=2)["result"]["entries"]
    read = bridge.run("genset", "read_parameter", code="P01.01", type="int16")
    assert isinstance(read["result"]["value"], int)

    parameter, log = bridge.get("jobs")["jobs"]
    assert parameter["result"]["value"] == "****" and "words" not in parameter["result"]
    assert log["rows"] > 0 and "entries" not in (log["result"] or {})
    bridge.http.headers["Authorization"] = "Bearer " + "g" * 32
    assert bridge.get("jobs", limit=1)["jobs"][0] == {**parameter, "result": None}


def test_events_are_selected_by_type_and_by_days_of_the_plant(start_bridge):
    bridge = start_bridge({"time_zone": "Europe/Rome"})
    bridge.stop()
    times = ["2026-03-28T22:59:59.999Z", "2026-03-28T23:00:00Z", "2026-03-29T21:59:59.999Z",
             "2026-03-29T22:00:00Z"]
    rows = [(round(datetime.fromisoformat(time).timestamp() * 1000), kind)
            for time in times for kind in ("online", "offline", "log")]
    with closing(sqlite3.connect(bridge.data_dir / "busbar.db")) as database, database:
        database.executemany("INSERT INTO events VALUES (NULL, 100, 0, ?, 'pump', ?, 'null', 0)",
                             rows + [(0, "log")] * 2500)
    bridge.start()

    def ids(query):
        return [event["id"] for event in bridge.get(f"events?{query}")["events"]]
    assert ids("from=2026-03-29&to=2026-03-29") == [4, 5, 6, 7, 8, 9]
    assert ids("type=online,offline&limit=3") == ids("type=online&type=offline&limit=3") == [
        8, 10, 11]
    assert ids("type=log,online&after=3&limit=3&device=pump") == [4, 6, 7]
    assert ids("type=log&from=2026-03-30T00:00:00+02:00") == [12]
    assert ids("from=2027-01-01") == []
    lines = bridge.request("GET", "events?format=csv&type=log").text.splitlines()
    assert len(lines) == 1 + 4 + 2500
    assert "T" not in lines[1].split(",")[2]
    for query, cause in [("type=alarm_rised", "did you mean 'alarm_raised'"),
                         ("from=yesterday", "from takes a date")]:
        answer = bridge.request("GET", f"events?{query}")
        assert answer.status_code == 400 and cause in answer.text


def test_the_csv_of_events_keeps_text_as_text(start_bridge, pump, tmp_path):
    pump.registers[ALARMS] = 1
    low = {"point": "pressure", "below": 4.5, "name": 'Low; "check"'}
    bridge = start_bridge({"time_zone": "UTC", **pumps(
        tmp_path, pump.line.url, one={"alarms": {"A1": "=1+1"}, "thresholds": {"low": low}})})
    raised = checked(bridge).wait_for_events("alarm_raised", 2)

    answer = bridge.request("GET", "events?type=alarm_raised&format=csv&dialect=semicolon")
    rows = list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig")), delimiter=";"))
    assert {(row["alarm"], row["name"], row["value"]) for row in rows} == {
        ("A1", "'=1+1", ""), ("low", 'Low; "check"', "4,2")}
    assert rows[0]["local_time"] == raised[0]["time"][:19].replace("T", " ")
