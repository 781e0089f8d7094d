"""The section on what Busbar writes to disk, which wears an SD card out."""

import re
import sqlite3
import time
from contextlib import closing
from pathlib import Path

from figure import Figure, Target
from fleet import fleet_config, start_meters
from meter import Meter
from peers.bridge import plant
from peers.broker import MqttClient
from peers.process import Simulator
from peers.unit import Line
from peers.wait import wait_for
from rig import watch

EVENTS = 200
SPOOL_BYTES = 256 * 1024 * 1024


def written(process):
    """The bytes that it has caused to be written, in whole pages of the kernel's cache."""
    return int(re.search(r"^write_bytes: (\d+)", Path(f"/proc/{process.pid}/io").read_text(),
                         re.MULTILINE)[1])


def database_size(bridge):
    with closing(sqlite3.connect(bridge.data_dir / "busbar.db")) as database:
        return database.execute("SELECT page_count * page_size "
                                "FROM pragma_page_count, pragma_page_size").fetchone()[0]


def bytes_for_an_event(rig):
    meter, broker = Meter(), rig.broker()
    client = rig.keep(MqttClient(broker.port, ["busbar/plant/meter/event"]))
    bridge = rig.busbar(broker, plant(rig.keep(Line({1: meter})).url,
                                      meter={"model": "dmg800", "poll": {"status": "200ms"}}))
    client.wait_for("#")
    time.sleep(2)
    before = written(bridge)
    for count in range(2, EVENTS + 2):
        meter.toggle_alarm()
        wait_for(lambda: len(client.messages) >= count)
    return (written(bridge) - before) / EVENTS


def outage(rig, config, seconds):
    """The bytes written in an hour without a broker, and the growth of the database in it."""
    broker = rig.broker()
    broker.stop()
    bridge = rig.busbar(broker, config)
    time.sleep(10)
    before, size = written(bridge), database_size(bridge)
    hours = watch(seconds).seconds / 3600
    return (written(bridge) - before) / hours, (database_size(bridge) - size) / hours


def small_site(rig):
    """bytes written for an event, and for a genset's states while the broker is away"""
    with rig.part() as part:
        yield Figure("For an alarm, with its acknowledgement", "{:.1f} KB",
                     bytes_for_an_event(part) / 1000, target=Target(most=23))
    genset = rig.keep(Simulator("rgk800:1"))
    hourly, growth = outage(rig, plant(genset.url, genset={"model": "rgk800"}), 120)
    # In so short a time, the new states are not yet copied from the log into the database.
    yield Figure("For an hour of outage", "{:.1f} MB", (hourly + growth) / 1e6,
                 target=Target(most=7.8))


def large_site(rig):
    """bytes written for the states of 1,000 meters while the broker is away"""
    hourly, growth = outage(rig, fleet_config(start_meters(rig), 1000), 30)
    yield Figure("For an hour of outage", "{:,.0f} MB", hourly / 1e6, target=Target(most=1140))
    yield Figure("The outage that the default spool holds", "{:.0f} minutes",
                 60 * SPOOL_BYTES / growth)
